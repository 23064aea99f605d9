package redeem

import (
	"slices"
	"time"
)

// OfflinePolicy limits the shop's risk while Fanatics is out of reach. Anyone
// can make a code with any balance in it, so these caps are the real defence.
type OfflinePolicy struct {
	Enabled     bool
	MaxSale     Amount
	MaxCustomer Amount // queued for one customer
	MaxTotal    Amount // queued for all
	MaxDuration time.Duration
	MinValidity time.Duration // how long a code must still be valid: 1 min
}

// decideOffline gives a waiting sale its outcome without Fanatics. It needs
// k.mu held, which keeps two sales from sharing the room under a cap.
func (k *Kiosk) decideOffline(e *entry) {
	if e.sale.Outcome != Waiting {
		return
	}
	amount, err := k.offlineAmount(&e.sale, e.visit)
	if err == nil {
		err = k.commit(e, func(s *Sale, at time.Time) {
			s.accept(at, AcceptedOffline, amount)
			s.note(at, "accepted offline for %s: %s", amount, k.link.cause)
		})
	}
	if err != nil {
		k.decline(e, reasonFor(err))
	}
}

func (k *Kiosk) offlineAmount(s *Sale, v *visit) (Amount, error) {
	if reason, refused := k.refusedCodes[digest(string(v.payload.Assertion))]; refused {
		return 0, reason
	}
	if slices.ContainsFunc(s.Holds, func(h Hold) bool { return h.Auth.State == CallRefused }) {
		return 0, ReasonHoldRefused.reason()
	}
	if closed := k.offlineClosed(); closed != "" {
		return 0, closed.reason()
	}
	policy, balance := k.opts.Offline, v.balance
	if balance == nil {
		if v.unverified != nil {
			return 0, ReasonOfflineUnverified.reason()
		}
		if balance = v.payload.Hint; balance == nil {
			return 0, ReasonOfflineNoHint.reason()
		}
	}
	if expires := v.claims.Expires; !expires.IsZero() && expires.Sub(k.clock.now()) < policy.MinValidity {
		return 0, ReasonCodeExpired.reason()
	}
	queue := k.exposure(v.customer)
	amount, err := s.payable(*balance - queue.customerOwes)
	switch {
	case err != nil:
		return 0, err
	case amount > policy.MaxSale:
		return 0, ReasonOfflineSaleCap.saying("Fanatics is out of reach, and offline a sale is limited to $%s."+anotherTender, policy.MaxSale)
	case queue.customer+amount > policy.MaxCustomer:
		return 0, ReasonOfflineCustomerCap.saying("Fanatics is out of reach, and this customer can spend only $%s more offline."+anotherTender,
			max(0, policy.MaxCustomer-queue.customer))
	case queue.total+amount > policy.MaxTotal:
		return 0, ReasonOfflineTotalCap.saying("Fanatics is out of reach, and this lane can take only $%s more offline."+anotherTender,
			max(0, policy.MaxTotal-queue.total))
	}
	return amount, nil
}

// offlineClosed says why no sale at all can be accepted offline, or "".
func (k *Kiosk) offlineClosed() ReasonCode {
	switch {
	case !k.opts.Offline.Enabled:
		return ReasonOfflineDisabled
	case k.link.credentialsRefused:
		return ReasonCredentialsRefused
	case !k.link.reached:
		return ReasonNeverReached
	case k.link.outage() > k.opts.Offline.MaxDuration:
		return ReasonOfflineTooLong
	}
	return ""
}

type exposure struct {
	sales        int    // accepted offline and not yet collected
	total        Amount // their sum
	customer     Amount // one customer's share of it
	customerOwes Amount // the same with their uncaptured online sales, which their hint may not reflect
}

func (k *Kiosk) exposure(customer string) (x exposure) {
	for _, e := range k.open {
		pending, theirs := e.sale.Pending(), e.sale.Customer == customer
		if theirs {
			x.customerOwes += pending
		}
		if e.sale.Outcome == AcceptedOffline && pending > 0 {
			x.sales++
			x.total += pending
			if theirs {
				x.customer += pending
			}
		}
	}
	return x
}

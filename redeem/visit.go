package redeem

import (
	"strings"
	"time"
)

// visit is one showing of a customer's code.
type visit struct {
	payload    Payload
	claims     Claims
	unverified error  // why the assertion cannot be trusted offline
	customer   string // see Sale.Customer
	source     ScanSource
	shownAt    time.Time

	// identified is closed once exchange and lookup have ended, and is nil for
	// a code that came with its sale. The fields below are guarded by Kiosk.mu.
	identified chan struct{}
	access     access
	balance    *Amount // live, if Fanatics has told us
	err        error
}

func (k *Kiosk) newVisit(text string) (*visit, error) {
	payload, err := ParsePayload(text)
	if err != nil {
		return nil, err
	}
	v := &visit{payload: payload, customer: payload.signedPartID(), shownAt: time.Now()}
	v.claims, v.unverified = k.gateway.Inspect(payload.Assertion)
	if v.claims.Subject != "" {
		v.customer = digest("subject", strings.ToUpper(v.claims.Subject))
	}
	return v, nil
}

// identify asks Fanatics who the customer is and what they have, while the
// amount is still being typed. It tries even while the link is down.
func (k *Kiosk) identify(v *visit) {
	v.identified = make(chan struct{})
	k.workers.Go(func() {
		who := access{kiosk: k, credentials: Credentials{Assertion: v.payload.Assertion}}
		balance, err := who.balance(k.calls)

		k.mu.Lock()
		defer k.mu.Unlock()
		v.access = who
		k.learnBalance(v, balance, err)
		if isOutage(err) {
			k.linkFailed(err)
		} else if err != nil && k.lane.customer == v {
			k.lane.turnAway(reasonFor(err))
		}
		close(v.identified)
		k.announce()
	})
}

// maxRefusedCodes bounds the memory of refused codes; a lane sees few.
const maxRefusedCodes = 1024

// learnBalance keeps the result of a lookup for the offline policy, which must
// neither trust the hint over it nor accept a code that Fanatics has refused.
func (k *Kiosk) learnBalance(v *visit, balance Amount, err error) {
	v.err = err
	id := digest(string(v.payload.Assertion))
	if err == nil {
		v.balance = &balance
		delete(k.refusedCodes, id)
	} else if reason := reasonFor(err); !isOutage(err) && !reason.Code.isOurFault() {
		if len(k.refusedCodes) >= maxRefusedCodes {
			clear(k.refusedCodes)
		}
		k.refusedCodes[id] = reason
	}
}

package simulation

import (
	"fmt"
	"net/http/httptest"
	"time"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// arrival is a call about a customer as it reached Fanatics, with their money at that moment.
type arrival struct {
	at              time.Time
	from            *lane
	call, reference string
	spendable       redeem.Amount
	holds           []openHold
	rise            redeem.Amount // what the call added to the spendable money
}

// openHold is a hold at the moment of an arrival.
type openHold struct {
	reference string
	amount    redeem.Amount
	known     knownHold // zero if no lane has written it down, since the hub made it
	idleAtHub bool      // the hub's copy of its sale showed it as idle too
}

func (a arrival) String() string {
	text := fmt.Sprintf("at %s there was %s to spend", a.at.Format("15:04:05.000"), a.spendable)
	for _, h := range a.holds {
		text += fmt.Sprintf(", %s held by %s (idle: %t)", h.amount, h.known.key, h.known.idle)
	}
	return text
}

func (a arrival) heldBy(matches func(openHold) bool) (total redeem.Amount) {
	for _, hold := range a.holds {
		if matches(hold) {
			total += hold.amount
		}
	}
	return total
}

// arrive has Fanatics answer a request, and keeps a record for the judge.
func (l *lane) arrive(req request, fault sandbox.Fault) *httptest.ResponseRecorder {
	if req.fan == "" {
		return l.fanatics.Answer(req.Request, fault)
	}
	a := l.moneyNow(req.fan)
	a.call, a.reference = req.call, req.reference
	reply := l.fanatics.Answer(req.Request, fault)
	a.rise = l.fanatics.Balance(req.fan) - a.spendable
	if l.hubs != nil && !l.isHub && a.spendable < highestPrice && (a.call == "lookup" || a.call == "auth") {
		l.askHubAboutHolds(a.holds)
	}
	l.locked(func() {
		l.arrivals[req.fan] = append(l.arrivals[req.fan], a)
		if a.call == "refund" && a.rise > 0 {
			l.refunds[a.reference].timesPaid++
		}
	})
	return reply
}

// moneyNow is what a call from this lane would find.
func (l *lane) moneyNow(fan redeem.FanID) arrival {
	spendable, open := l.fanatics.OpenHolds(fan)
	a := arrival{at: time.Now(), from: l, spendable: spendable}
	l.locked(func() {
		for _, hold := range open {
			found := openHold{reference: hold.Reference, amount: hold.Amount}
			if known := l.holds[hold.Reference]; known != nil {
				found.known = *known
			}
			a.holds = append(a.holds, found)
		}
	})
	return a
}

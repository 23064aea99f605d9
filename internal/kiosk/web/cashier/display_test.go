package cashier

import (
	"testing"
	"time"

	"fancash-kiosk/redeem"
)

func TestTheDisplayDropsABalanceOnceItsOwnerMayHaveGone(t *testing.T) {
	start := time.Now()
	sale := &redeem.Sale{ID: "S1", Outcome: redeem.Approved, Requested: redeem.Dollar, Approved: redeem.Dollar, BalanceAfter: new(9 * redeem.Dollar)}
	paid := redeem.Lane{Sequence: 2, Sale: sale}
	stray := &redeem.Reason{Code: redeem.ReasonNotFanCash}
	for name, later := range map[string]struct {
		after       time.Duration
		lane        redeem.Lane
		dismissedAt uint64
	}{
		"time passes":                   {after: displayTime, lane: paid},
		"the cashier moves on":          {lane: paid, dismissedAt: 2},
		"a ticket is shown":             {lane: redeem.Lane{Sequence: 3, Sale: sale, Notice: stray}},
		"a phone is being checked":      {lane: redeem.Lane{Sequence: 3, Sale: sale, Customer: &redeem.Customer{Checking: true}}},
		"a phone came and was cleared":  {lane: redeem.Lane{Sequence: 4, Sale: sale}},
		"the next phone was here first": {lane: redeem.Lane{Sequence: 2, Sale: sale, Customer: &redeem.Customer{Checking: true}}},
		"the next sale is withdrawn":    {lane: redeem.Lane{Sequence: 4, Sale: &redeem.Sale{ID: "S2", Outcome: redeem.Cancelled}}},
	} {
		d := newDisplay(redeem.Lane{}, nil)
		if shown := d.update(start, paid, sale, 0); shown.Balance == nil || *shown.Balance != 9*redeem.Dollar {
			t.Fatalf("the payer is shown %+v", shown)
		}
		if shown := d.update(start.Add(later.after), later.lane, sale, later.dismissedAt); shown.Balance != nil {
			t.Errorf("the balance stays after %s", name)
		}
	}
	if shown := newDisplay(paid, sale).update(start, paid, sale, 0); shown.Step != stepIdle {
		t.Errorf("a display that comes late shows %+v", shown)
	}
}

package lane_test

import (
	"testing"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/sale"
)

const lifetime = 45 * time.Second

// counter is a lane with nothing around it but a list of sales and a time.
type counter struct {
	*lane.Lane
	now   time.Time
	sales map[sale.ID]sale.Sale
}

func newCounter() *counter {
	c := &counter{now: time.Unix(0, 0), sales: map[sale.ID]sale.Sale{}}
	c.Lane = lane.New(c.now, lifetime, func(id sale.ID) (sale.Sale, error) {
		if s, ok := c.sales[id]; ok {
			return s, nil
		}
		return sale.Sale{}, sale.ErrNoSuchSale
	}, nil)
	return c
}

func (c *counter) show(customer string, source lane.Source) sale.ID {
	pays, _ := c.Show(&lane.Scan{Code: code.Code{Customer: customer}, ID: customer, Source: source, ShownAt: c.now})
	return pays
}

// ringUp enters a sale, which gets that outcome if someone is there to pay, and returns who that is.
func (c *counter) ringUp(id sale.ID, outcome sale.Outcome) (customer string) {
	payer, _ := c.Clear(c.now)
	s := sale.Sale{ID: id, Outcome: sale.Waiting}
	c.Entered(c.now, s, payer, false)
	if payer != nil {
		s.Outcome, customer = outcome, payer.Customer
	}
	c.sales[id] = s
	return customer
}

func TestWhoPaysTheNextSale(t *testing.T) {
	const camera, serial = lane.FromCamera, lane.FromSerial
	for name, c := range map[string]struct {
		afterAScanned func(c *counter)
		want          string
	}{
		"the customer on the lane":    {func(*counter) {}, "A"},
		"the last to scan":            {func(c *counter) { c.show("B", camera) }, "B"},
		"nobody, once it has lapsed":  {func(c *counter) { c.now = c.now.Add(lifetime) }, ""},
		"nobody, after two phones":    {func(c *counter) { c.Crowd(c.now) }, ""},
		"nobody, after a broken code": {func(c *counter) { c.Unreadable(c.now, sale.Because(sale.ReasonIncompleteCode)) }, ""},
		"still they, after a ticket":  {func(c *counter) { c.Unreadable(c.now, sale.Because(sale.ReasonNotFanCash)) }, "A"},
		"nobody, after a decline":     {func(c *counter) { c.ringUp("S1", sale.Declined) }, ""},
		"not they, if they have paid": {func(c *counter) { c.ringUp("S1", sale.Approved); c.show("A", camera) }, ""},
		"they, if they were declined": {func(c *counter) { c.ringUp("S1", sale.Declined); c.show("A", camera) }, "A"},
		"they, on the cashier's word": {func(c *counter) { c.ringUp("S1", sale.Approved); c.show("A", camera); c.Again(c.now, "A") }, "A"},
		"not one whom they push past": {func(c *counter) { c.ringUp("S1", sale.Approved); c.show("B", camera); c.show("A", serial) }, ""},
	} {
		counter := newCounter()
		counter.show("A", camera)
		c.afterAScanned(counter)
		if got := counter.ringUp("S2", sale.Approved); got != c.want {
			t.Errorf("%s: %q pays; want %q", name, got, c.want)
		}
	}
}

func TestAWaitingSaleIsPaidByTheNextShowingButNotByAnEcho(t *testing.T) {
	c := newCounter()
	c.show("A", lane.FromCamera)
	c.ringUp("S1", sale.Approved)
	c.ringUp("S2", sale.Approved)
	if pays := c.show("A", lane.FromSerial); pays != "" {
		t.Errorf("the same phone, read by a second device, pays %s", pays)
	}
	if pays := c.show("B", lane.FromSerial); pays != "S2" {
		t.Errorf("the next phone pays %q", pays)
	}
}

func TestASaleThatHasEndedIsNoLongerWaiting(t *testing.T) {
	c := newCounter()
	c.ringUp("S1", sale.Approved)
	before := c.View(c.now).Sequence
	c.sales["S1"] = sale.Sale{ID: "S1", Outcome: sale.Cancelled}
	if view := c.View(c.now); view.Waiting != "" || view.Sequence == before || c.show("A", lane.FromCamera) != "" {
		t.Errorf("the lane is %+v", view)
	}
}

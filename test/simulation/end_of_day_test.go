package simulation

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/sqlbooks"
	shared "fancash-kiosk/internal/shared/books"
	"fancash-kiosk/redeem"
)

// endTheDay runs after the faults have ended. It refunds a cent of every captured sale, and closes each venue's books.
func (w *world) endTheDay() {
	time.Sleep(proofWindow) // requests that were held up have arrived by then
	w.awaitCalls()
	if w.whenRevoked != nil {
		w.sinceRevoked = w.progressAtHub(w.lanes[0])
	}
	removed := w.disaster == laneRemoved && w.lanes[0].isApart()
	if w.whenRevoked != nil || (removed && (w.leftByForce || w.random("retire").IntN(2) == 0)) {
		w.retireFirstLane()
		w.awaitCalls()
	}
	w.refundEverySale()
	for _, l := range w.lanes {
		if p := l.running(); p != nil {
			l.refusalsShown = p.hubClient.Status().Refusals
		}
	}
	w.books, w.booksReadAt = map[site]*books{}, time.Now()
	for _, at := range w.sites() {
		w.atHub(at, closeBooks)
		w.atHub(at, func(p *process) (err error) {
			w.books[at], err = p.readBooks()
			return err
		})
	}
}

// awaitCalls waits until the lanes and the hubs have nothing left to do, or only what is stuck.
func (w *world) awaitCalls() {
	const exchange = 25 * time.Second // for a lane and its hub to tell each other, after any pause
	for began := time.Now(); ; {
		calls, refunds := w.workLeft()
		time.Sleep(exchange)
		if waited := time.Since(began); !calls || (!refunds && waited > drainTime) || waited > longestDrain {
			return
		}
	}
}

func (w *world) workLeft() (calls, refunds bool) {
	for _, at := range w.sites() {
		w.atHub(at, func(p *process) error {
			unsettled, err := p.books().Unsettled(context.Background())
			calls = calls || len(unsettled) > 0
			refunds = refunds || slices.ContainsFunc(unsettled, func(s redeem.Sale) bool { return waitsForRefund(&s) })
			return err
		})
	}
	w.locked(func() {
		for _, l := range w.lanes {
			for _, s := range l.written {
				calls = calls || (!l.off && !s.Settled())
				refunds = refunds || (l.hasLeft && waitsForRefund(&s))
			}
		}
	})
	return calls, refunds
}

// refundEverySale asks for a cent of each sale that the ledger shows as paid for, and notes whether the ledger gets it.
func (w *world) refundEverySale() {
	type lastRefund struct {
		copies   []*redeem.Sale
		refunded redeem.Amount
	}
	var atPark map[redeem.SaleID]redeem.Sale
	w.atHub(park, func(p *process) (err error) {
		atPark, err = p.hubSales()
		return err
	})
	ledger, asked := w.fanatics.Ledger(), map[redeem.SaleID]lastRefund{}
	for _, l := range w.lanes {
		var made map[redeem.SaleID]redeem.Sale
		l.locked(func() { made = maps.Clone(l.written) })
		for _, id := range slices.Sorted(maps.Keys(made)) {
			copies := []*redeem.Sale{new(made[id]), new(atPark[id])}
			if paid := holdsOf(ledger, copies...).Totals(); paid.Captured > paid.Refunded {
				asked[id] = lastRefund{copies, paid.Refunded}
				l.refundSomewhere(copies[0], copies[1])
			}
		}
	}
	time.Sleep(5 * time.Second)
	w.awaitCalls()
	ledger, w.proofs = w.fanatics.Ledger(), map[redeem.SaleID]bool{}
	for id, before := range asked {
		w.proofs[id] = holdsOf(ledger, before.copies...).Totals().Refunded > before.refunded
	}
}

// refundSomewhere goes to the hubs and to the lanes that are in use, in a random order, until one takes the refund.
func (l *lane) refundSomewhere(s, atPark *redeem.Sale) {
	req := redeem.RefundRequest{Key: "last", Amount: redeem.Cent}
	l.locked(func() { l.receiptByKey[s.Key].refundsTried += req.Amount })
	places := slices.Concat(l.hubs[:1], l.arenaHubs, slices.DeleteFunc(slices.Clone(l.lanes), (*lane).isLost))
	if l.isApart() && atPark.Captured() == 0 {
		places = []*lane{l} // the park's hub would book a deduction, which the lane never hears of
	}
	for _, i := range l.random("last refund", s.Key).Perm(len(places)) {
		var err error
		switch p := places[i].running(); {
		case p == nil:
			continue
		case places[i].isHub:
			_, err = p.hub.Refund(context.Background(), s.ID, req)
		default:
			err = p.refund(s.ID, req)
		}
		if err == nil {
			return
		}
	}
}

// closeNowAndThen is a manager who closes the books while the lanes trade.
func (w *world) closeNowAndThen(faultPeriod context.Context) {
	rng := w.random("closes")
	for sleep(faultPeriod, between(rng, 30*time.Second, 4*time.Minute)) == nil {
		if p := w.someHubOf(pick(rng, w.sites()...)); p != nil && closeBooks(p) == nil {
			w.count("close during the day")
		}
	}
}

func closeBooks(p *process) error {
	_, err := p.books().CloseBooks(context.Background(), daybook.CloseRequest{By: "manager", At: time.Now()})
	return err
}

func (p *process) books() *sqlbooks.Books { return &sqlbooks.Books{DB: p.hub.DB, Live: allHeard{}} }

// allHeard stands in for the list of silent lanes, which adds nothing to a close's totals.
type allHeard struct{ sqlbooks.Live }

func (allHeard) Unheard(context.Context, time.Time) ([]daybook.Unheard, error) { return nil, nil }

// books are what a hub holds after its last close.
type books struct {
	sales, standIns map[redeem.SaleID]redeem.Sale
	closed          map[redeem.SaleID]daybook.Totals // over all closes
	reserved        redeem.Amount
}

func (p *process) readBooks() (*books, error) {
	ctx := context.Background()
	all, err := p.hubSales()
	if err != nil {
		return nil, err
	}
	b := &books{sales: all, standIns: maps.Clone(all), closed: map[redeem.SaleID]daybook.Totals{}}
	maps.DeleteFunc(b.sales, func(_ redeem.SaleID, s redeem.Sale) bool { return s.Key == "" })
	maps.DeleteFunc(b.standIns, func(_ redeem.SaleID, s redeem.Sale) bool { return s.Key != "" })
	for c, err := range p.books().Closes(ctx) {
		if err == nil {
			err = p.addClose(b, &c)
		}
		if err != nil {
			return nil, err
		}
	}
	status, err := p.hub.Status(ctx)
	b.reserved = status.Exposure.Reserved
	return b, err
}

func (p *process) addClose(b *books, c *daybook.Close) error {
	var sum daybook.Totals
	for m, err := range p.books().Movements(context.Background(), shared.Selection{Close: c.ID}) {
		if err != nil {
			return err
		}
		ofSale := b.closed[m.SaleID]
		ofSale.Add(&m)
		sum.Add(&m)
		b.closed[m.SaleID] = ofSale
	}
	if sum != c.Totals {
		return errors.New("a close's totals differ from the sum of its movements")
	}
	return nil
}

func (p *process) hubSales() (map[redeem.SaleID]redeem.Sale, error) {
	records, err := database.Column[[]byte](context.Background(), p.hub.DB, `SELECT record FROM records`)
	sales := map[redeem.SaleID]redeem.Sale{}
	for _, record := range records {
		var s redeem.Sale
		err = errors.Join(err, json.Unmarshal(record, &s))
		sales[s.ID] = s
	}
	return sales, err
}

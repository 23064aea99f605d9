package simulation

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/redeem"
)

// disk is a lane's journal: the real one, or a notebook.
type disk interface {
	redeem.Journal
	Memory() offline.Memory
	Close() error
}

func (l *lane) openDisk() (disk, error) {
	if l.notebook != nil {
		return l.notebook, nil
	}
	return journal.Open(l.dir, journal.Options{Place: journal.Place{Lane: l.name, Machine: journal.NamedMachine(l.machine)}})
}

// sales reads the journal of a lane that is switched off.
func (l *lane) sales() (sales []redeem.Sale, leftOut int) {
	if l.notebook != nil {
		return l.notebook.sales, 0
	}
	stored, err := journal.OpenReadOnly(l.dir)
	if err != nil {
		l.fail("%v", err)
		return nil, 0
	}
	defer stored.Close()
	for s, err := range daybook.Intact(stored.Sales(context.Background(), daybook.Query{}), &leftOut) {
		if err != nil {
			l.fail("%v", err)
		}
		sales = append(sales, s)
	}
	return sales, leftOut
}

// notebook is a journal in memory. Encoding and bbolt are most of what a
// simulated sale costs, so the long runs leave them to a share of the seeds.
type notebook struct {
	mu       sync.Mutex
	sales    []redeem.Sale
	link     redeem.LinkMemory
	balances map[string]sale.BalanceReading
}

func (n *notebook) Add(s *redeem.Sale) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	s.Seq = uint64(len(n.sales) + 1)
	s.ID = redeem.SaleID(fmt.Sprintf("S%d-NOTEBOOK", s.Seq))
	n.sales = append(n.sales, *s)
	return nil
}

func (n *notebook) Put(s redeem.Sale) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.sales[s.Seq-1] = s
	if left := offline.KnownBalance(&s); left != nil && s.Settled() && !n.balances[s.Customer].At.After(left.At) {
		n.balances[s.Customer] = *left
	}
	return nil
}

// find gives the sales that match, newest first.
func (n *notebook) find(most int, matches func(*redeem.Sale) bool) (found []redeem.Sale) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for i := len(n.sales) - 1; i >= 0 && len(found) != most; i-- {
		if matches(&n.sales[i]) {
			found = append(found, n.sales[i])
		}
	}
	return found
}

func (n *notebook) one(matches func(*redeem.Sale) bool) (redeem.Sale, error) {
	if found := n.find(1, matches); len(found) > 0 {
		return found[0], nil
	}
	return redeem.Sale{}, redeem.ErrNoSuchSale
}

func anySale(*redeem.Sale) bool { return true }

func (n *notebook) Sale(id redeem.SaleID) (redeem.Sale, error) {
	return n.one(func(s *redeem.Sale) bool { return s.ID == id })
}

func (n *notebook) SaleByKey(key string) (redeem.Sale, error) {
	return n.one(func(s *redeem.Sale) bool { return s.Key == key })
}

func (n *notebook) Unsettled() ([]redeem.Sale, error) {
	return slices.DeleteFunc(n.find(-1, anySale), func(s redeem.Sale) bool { return s.Settled() }), nil
}

func (n *notebook) Latest() (redeem.Sale, error) { return n.one(anySale) }
func (n *notebook) Newest() []redeem.Sale        { return n.find(16, anySale) }
func (n *notebook) Flagged() ([]redeem.Sale, error) {
	return n.find(-1, (*redeem.Sale).NeedsAttention), nil
}
func (n *notebook) Prune(time.Time) (int, error)           { return 0, nil }
func (n *notebook) Memory() offline.Memory                 { return n }
func (n *notebook) Close() error                           { return nil }
func (n *notebook) LinkMemory() (redeem.LinkMemory, error) { return n.link, nil }

func (n *notebook) SetLinkMemory(memory redeem.LinkMemory) error {
	n.link = memory
	return nil
}

func (n *notebook) Balance(customer string) *sale.BalanceReading {
	n.mu.Lock()
	defer n.mu.Unlock()
	if known, ok := n.balances[customer]; ok {
		return &known
	}
	return nil
}

func (n *notebook) SetBalance(customer string, seen sale.BalanceReading) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.balances[customer] = seen
	return nil
}

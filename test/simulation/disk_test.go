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
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
)

// disk is a lane's journal: the real one, or a memoryJournal.
type disk interface {
	redeem.Journal
	Memory() offline.Memory
	Close() error
}

func (l *lane) openDisk(c config) (disk, error) {
	if l.inMemory != nil {
		return l.inMemory, nil
	}
	place := journal.Place{Site: string(c.site), Lane: c.label, Machine: journal.NamedMachine(l.machine)}
	stored, err := journal.Open(l.dir, journal.Options{Place: place, Joined: settings.HasJoined(l.dir)})
	if err == nil && c.adopts {
		err = stored.Adopt()
	}
	return stored, err
}

// sales reads the journal of a lane that is switched off.
func (l *lane) sales() (sales []redeem.Sale, leftOut int) {
	if l.inMemory != nil {
		return l.inMemory.sales, 0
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

// memoryJournal keeps sales in memory. Encoding and bbolt are most of what a
// simulated sale costs, so only some seeds use the real journal.
type memoryJournal struct {
	mu       sync.Mutex
	sales    []redeem.Sale
	link     redeem.LinkMemory
	balances map[string]sale.BalanceReading
}

func (j *memoryJournal) Add(s *redeem.Sale) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	s.Seq = uint64(len(j.sales) + 1)
	s.ID = redeem.SaleID(fmt.Sprintf("S%d-NOTEBOOK", s.Seq))
	j.sales = append(j.sales, *s)
	return nil
}

func (j *memoryJournal) Put(s redeem.Sale) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.sales[s.Seq-1] = s
	if left := offline.KnownBalance(&s); left != nil && s.Settled() && !j.balances[s.Customer].At.After(left.At) {
		j.balances[s.Customer] = *left
	}
	return nil
}

// find gives the sales that match, newest first.
func (j *memoryJournal) find(most int, matches func(*redeem.Sale) bool) (found []redeem.Sale) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for i := len(j.sales) - 1; i >= 0 && len(found) != most; i-- {
		if matches(&j.sales[i]) {
			found = append(found, j.sales[i])
		}
	}
	return found
}

func (j *memoryJournal) one(matches func(*redeem.Sale) bool) (redeem.Sale, error) {
	if found := j.find(1, matches); len(found) > 0 {
		return found[0], nil
	}
	return redeem.Sale{}, redeem.ErrNoSuchSale
}

func anySale(*redeem.Sale) bool { return true }

func (j *memoryJournal) Sale(id redeem.SaleID) (redeem.Sale, error) {
	return j.one(func(s *redeem.Sale) bool { return s.ID == id })
}

func (j *memoryJournal) SaleByKey(key string) (redeem.Sale, error) {
	return j.one(func(s *redeem.Sale) bool { return s.Key == key })
}

func (j *memoryJournal) Unsettled() ([]redeem.Sale, error) {
	return slices.DeleteFunc(j.find(-1, anySale), func(s redeem.Sale) bool { return s.Settled() }), nil
}

func (j *memoryJournal) Latest() (redeem.Sale, error) { return j.one(anySale) }
func (j *memoryJournal) Newest() []redeem.Sale        { return j.find(16, anySale) }
func (j *memoryJournal) Flagged() ([]redeem.Sale, error) {
	return j.find(-1, (*redeem.Sale).NeedsAttention), nil
}
func (j *memoryJournal) Prune(time.Time) (int, error)           { return 0, nil }
func (j *memoryJournal) Memory() offline.Memory                 { return j }
func (j *memoryJournal) Close() error                           { return nil }
func (j *memoryJournal) LinkMemory() (redeem.LinkMemory, error) { return j.link, nil }

func (j *memoryJournal) SetLinkMemory(memory redeem.LinkMemory) error {
	j.link = memory
	return nil
}

func (j *memoryJournal) Balance(customer string) *sale.BalanceReading {
	j.mu.Lock()
	defer j.mu.Unlock()
	if known, ok := j.balances[customer]; ok {
		return &known
	}
	return nil
}

func (j *memoryJournal) SetBalance(customer string, seen sale.BalanceReading) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.balances[customer] = seen
	return nil
}

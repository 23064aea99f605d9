// Package store opens a lane's journal of sales, for programs that embed the
// kiosk. docs/journal.md describes the journal.
package store

import (
	"context"
	"errors"
	"io"
	"iter"
	"time"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/redeem"
)

// Why a journal does not open. Each is wrapped with the path and the remedy.
var (
	ErrLocked  = journal.ErrLocked
	ErrDamaged = journal.ErrDamaged
	ErrLost    = journal.ErrLost
	ErrNewer   = journal.ErrNewer
	ErrKey     = journal.ErrKey
)

// Store is a [redeem.Journal]. Its methods are safe for concurrent use.
type Store struct{ journal *journal.Store }

var _ redeem.Journal = (*Store)(nil)

// Query selects the sales that [Store.Sales] yields. It is a struct, and a field that is zero selects
// all. From and To bound the time at which a sale was made; To itself is left out. Outcome,
// Settlement, Cashier, OrderID and NeedsAttention select by those facts of a sale, and Find by a
// search text: an id, the start of an order id, a cashier or an amount. NewestFirst reverses the
// order, and After is the Seq of the last sale of the previous page.
type Query = daybook.Query

// Open opens the journal in dir, makes it on the first start, and migrates an
// older format. A file that cannot be written to safely is left untouched. If it
// is a backup or an older copy, its unsettled sales are quarantined. Unlike the
// daemon, it does not ask whether the journal has come from another machine or lane.
func Open(dir string) (*Store, error) { return wrap(journal.Open(dir, journal.Options{})) }

// OpenReadOnly opens the journal while no daemon has it. It needs no key. If
// there has never been a journal, the error is [io/fs.ErrNotExist].
func OpenReadOnly(dir string) (*Store, error) { return wrap(journal.OpenReadOnly(dir)) }

func wrap(opened *journal.Store, err error) (*Store, error) {
	if err != nil {
		return nil, err
	}
	return &Store{opened}, nil
}

// Close releases the journal.
func (s *Store) Close() error { return s.journal.Close() }

// Add implements [redeem.Journal].
func (s *Store) Add(sale *redeem.Sale) error { return s.journal.Add(sale) }

// Put implements [redeem.Journal].
func (s *Store) Put(sale redeem.Sale) error { return s.journal.Put(sale) }

// Sale implements [redeem.Journal]. Letter case does not matter in an id.
func (s *Store) Sale(id redeem.SaleID) (redeem.Sale, error) { return s.journal.Sale(id) }

// SaleByKey implements [redeem.Journal].
func (s *Store) SaleByKey(key string) (redeem.Sale, error) { return s.journal.SaleByKey(key) }

// Latest implements [redeem.Journal].
func (s *Store) Latest() (redeem.Sale, error) { return s.journal.Latest() }

// Unsettled implements [redeem.Journal]. A read-only store leaves out the credentials.
func (s *Store) Unsettled() ([]redeem.Sale, error) { return s.journal.Unsettled() }

// Prune implements [redeem.Journal].
func (s *Store) Prune(before time.Time) (int, error) { return s.journal.Prune(before) }

// LinkMemory implements [redeem.Journal].
func (s *Store) LinkMemory() (redeem.LinkMemory, error) { return s.journal.LinkMemory() }

// SetLinkMemory implements [redeem.Journal].
func (s *Store) SetLinkMemory(memory redeem.LinkMemory) error { return s.journal.SetLinkMemory(memory) }

// Memory gives [redeem.New] the customers' known balances and the recent losses. A program has no need
// to call it.
func (s *Store) Memory() offline.Memory { return s.journal.Memory() }

// Sales yields the matching sales in the order in which they were made, without
// their credentials, in constant memory. It stops after an error. If records are
// damaged, [ErrDamaged] comes after all the intact ones.
func (s *Store) Sales(q Query) iter.Seq2[redeem.Sale, error] {
	return func(yield func(redeem.Sale, error) bool) {
		var damage error
		for sale, err := range s.journal.Sales(context.Background(), q) {
			if errors.Is(err, ErrDamaged) {
				damage = err
			} else if !yield(sale, err) || err != nil {
				return
			}
		}
		if damage != nil {
			yield(redeem.Sale{}, damage)
		}
	}
}

// RefundsPaid adds up the paid refunds that were asked for in a period, whenever their sales were
// made. With [ErrDamaged] it gives the total from the intact records.
func (s *Store) RefundsPaid(from, to time.Time) (redeem.Amount, error) {
	total, leftOut, err := s.journal.RefundsPaid(context.Background(), Query{From: from, To: to})
	if err == nil && leftOut > 0 {
		err = ErrDamaged
	}
	return total, err
}

// AttentionCount is the number of sales that need attention.
func (s *Store) AttentionCount() (int, error) { return s.journal.AttentionCount() }

// Verify checks every record, every index entry and the key, and counts the sales.
func (s *Store) Verify() (sales int, err error) { return s.journal.Verify(context.Background()) }

// Snapshot writes a consistent copy of the journal while sales go on. Pass it
// through [SaveBackup]. The key is not part of it.
func (s *Store) Snapshot(w io.Writer) error { return s.journal.Snapshot(w) }

// SaveBackup makes a new file at path from the snapshot that write produces, and checks it. It marks
// the file as a backup, so that [Open] recognises it on any machine. It returns the number of sales.
// Damaged records are left out; [Store.Verify] reports them.
func SaveBackup(path string, write func(io.Writer) error) (sales int, err error) {
	saved, err := journal.SaveBackup(path, write)
	return saved.Sales, err
}

// FreeSpace returns the bytes left on the disk that holds dir.
func FreeSpace(dir string) (uint64, error) { return disk.FreeSpace(dir) }

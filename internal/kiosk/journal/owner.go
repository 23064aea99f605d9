package journal

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"fancash-kiosk/redeem"
)

// Place is where a journal is used. A field that is zero is unknown, and never counts as a difference.
type Place struct {
	Site    string  `json:"site,omitempty"`
	Lane    string  `json:"lane,omitempty"`
	Machine Machine `json:"machine,omitzero"`
}

func differ(a, b string) bool { return a != "" && b != "" && a != b }

// owner records where a journal belongs.
type owner struct {
	Place
	// The sales with a sequence number up to Brought were made at another place, which From describes.
	// Another copy of the journal may be settling them.
	Brought uint64 `json:"brought,omitempty"`
	From    string `json:"from,omitempty"`
}

// loadOwner reads the owner. A journal that never had one belongs where its last sale was made.
func (t *tx) loadOwner() *owner {
	o, err := load[owner](t, metaBucket, ownerKey)
	if errors.Is(err, errAbsent) {
		last, _ := t.latest() // a journal without sales belongs anywhere
		return &owner{Place: Place{Site: last.Site, Lane: last.Lane}}
	}
	if err != nil {
		return lostOwner()
	}
	return &o
}

func lostOwner() *owner {
	return &owner{Brought: math.MaxUint64, From: "a place that it no longer knows"}
}

// saveOwner records that the journal belongs here. If it comes from another lane or machine, all its
// sales so far become foreign.
func (t *tx) saveOwner(here Place, joined bool) error {
	o := *t.store.owner.Load()
	otherLane, otherMachine := differ(o.Site, here.Site) || (!joined && differ(o.Lane, here.Lane)), o.Machine.differs(here.Machine)
	switch {
	case otherLane:
		o.Brought, o.From = math.MaxUint64, fmt.Sprintf("lane %q of site %q", o.Lane, o.Site)
	case otherMachine:
		o.Brought, o.From = math.MaxUint64, "another machine"
	}
	if otherMachine {
		o.Machine = Machine{}
	}
	o.Brought = min(o.Brought, t.count.Sale)
	o.Place = Place{cmp.Or(here.Site, o.Site), cmp.Or(here.Lane, o.Lane), o.Machine.mergedWith(here.Machine)}
	t.store.owner.Store(&o) // Open fails if this commit does
	t.store.findings.forget(badRecord(metaBucket, ownerKey))
	return save(t, metaBucket, ownerKey, o)
}

func (s *Store) markForeign(sale *redeem.Sale) {
	sale.Foreign = sale.Seq <= s.owner.Load().Brought
}

// Foreign says where the journal has come from, if it holds sales from there
// that have not been adopted.
func (s *Store) Foreign() (from string, is bool) {
	if o := s.owner.Load(); o.Brought > 0 {
		return o.From, true
	}
	return "", false
}

// Adopt declares this the only copy of the journal, so that all its sales are its own.
func (s *Store) Adopt() error {
	adopted := &owner{Place: s.owner.Load().Place}
	err := s.update(func(t *tx) error { return save(t, metaBucket, ownerKey, adopted) })
	if err == nil {
		s.owner.Store(adopted)
	}
	return err
}

package journal

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"fancash-kiosk/redeem"
)

// Place is where a journal is used. A part that is zero is unknown, and differs from nothing.
type Place struct {
	Site    string  `json:"site,omitempty"`
	Lane    string  `json:"lane,omitempty"`
	Machine Machine `json:"machine,omitzero"`
}

func differ(a, b string) bool { return a != "" && b != "" && a != b }

// owner is what a journal knows of where it belongs.
type owner struct {
	Place
	// The sales up to Brought were made elsewhere, and another copy may be settling them.
	Brought uint64 `json:"brought,omitempty"`
	From    string `json:"from,omitempty"`
}

// recallOwner takes a journal that never had an owner to belong where its last sale was made.
func (t *tx) recallOwner() *owner {
	o, err := load[owner](t, metaBucket, ownerKey)
	if errors.Is(err, errAbsent) {
		last, _ := t.latest() // with none, it belongs anywhere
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

// arrive makes the journal belong here, and sets aside the sales that it has brought from elsewhere.
func (t *tx) arrive(here Place) error {
	o := *t.store.owner.Load()
	otherLane, otherMachine := differ(o.Site, here.Site) || differ(o.Lane, here.Lane), o.Machine.differs(here.Machine)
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
	o.Place = Place{cmp.Or(here.Site, o.Site), cmp.Or(here.Lane, o.Lane), o.Machine.with(here.Machine)}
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

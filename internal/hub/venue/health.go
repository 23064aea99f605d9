package venue

// This file tells the hub's own troubles from its lanes'.

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"fancash-kiosk/internal/core/link"
)

// Health is what keeps this process from storing sales or sending refunds.
type Health struct {
	Database   error // why the database cannot be read or written; see [database.Describe]
	IsReadable bool  // the database answers, though it may take no writes
	Stall      error // why no call is made, although the database works
	Link       link.Status
	Restored   bool     // the hub waits for its lanes
	Awaited    []string // those that it has not heard from
}

const (
	// searchLimit is how long the search for calls to make may keep failing, or hang, before it counts as stalled.
	searchLimit = 15 * time.Second
	// settlerLimit is likewise for the settler's loop, which may wait for several writes.
	settlerLimit = 30 * time.Second
)

var errLoopStuck = errors.New("its work loop has stopped making progress")

// Health answers also while the database is down. It waits for the database only until ctx ends.
func (v *Venue) Health(ctx context.Context) Health {
	h := Health{Link: v.link.Status()}
	now, err := readVenueRow(ctx, v.db)
	if err == nil && now.restoredAt != 0 {
		h.Restored = true
		h.Awaited, err = awaitedLanes(ctx, v.db, now.Era)
	}
	h.IsReadable, h.Database = err == nil, v.db.WriteFailure()
	if h.Database == nil {
		h.Database = err
	}
	// The loops need a moment to recover after the database has.
	if h.Database == nil && v.search.hasBegun() && !v.db.WriteFailedWithin(searchLimit) {
		h.Stall = v.search.stall()
		if v.Stalled(settlerLimit) {
			h.Stall = errLoopStuck
		}
	}
	return h
}

// searchState is how [Venue.watch] is getting on.
type searchState struct {
	mu          sync.Mutex // guards the fields below
	begun       bool
	tryingSince time.Time // zero after a pass that succeeded
	err         error     // of the last pass
}

func (s *searchState) noteStart() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.begun = true
	if s.tryingSince.IsZero() {
		s.tryingSince = time.Now()
	}
}

// noteEnd reports whether this is the first failure since a pass that succeeded.
func (s *searchState) noteEnd(err error) (isNewFailure bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	isNewFailure = err != nil && s.err == nil
	s.err = err
	if err == nil {
		s.tryingSince = time.Time{}
	}
	return isNewFailure
}

func (s *searchState) hasBegun() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.begun
}

func (s *searchState) isFailing() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err != nil
}

func (s *searchState) stall() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.tryingSince.IsZero() || time.Since(s.tryingSince) < searchLimit:
		return nil
	case s.err != nil:
		return s.err
	}
	return errLoopStuck
}

// excuseSilence shows silent lanes as behind instead, if the fault may be the hub's: it could not
// record their contacts lately, or it is stopped and no other hub process hears any lane.
func (v *Venue) excuseSilence(lanes []Lane) {
	isHeard := func(l Lane) bool { return l.State == Active && !l.Silent && !l.Closed }
	isStopped := !v.search.hasBegun() && !slices.ContainsFunc(lanes, isHeard)
	if !isStopped && !v.db.WriteFailedWithin(SilentAfter) {
		return
	}
	for i := range lanes {
		if l := &lanes[i]; l.Silent {
			l.Silent, l.Status.Behind = false, true
		}
	}
}

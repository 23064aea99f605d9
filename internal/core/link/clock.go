package link

import (
	"sync/atomic"
	"time"
)

// ClockTolerance is how far off the machine's clock may be and still be believed.
const ClockTolerance = 2 * time.Minute

// Clock tells the date on a machine whose own clock may be days off, as a
// Raspberry Pi's is after a power cut. It does not measure lengths
// of time, which come from the monotonic clock.
type Clock struct {
	wall          func() time.Time
	fanaticsClock func() (time.Time, bool)
	start         time.Time
	floor         time.Time // the latest date in the journal at start

	floorDoubted atomic.Bool
}

// NewClock takes the machine's clock, Fanatics', and the dates last seen in the journal.
func NewClock(wall func() time.Time, fanaticsClock func() (time.Time, bool), seen ...time.Time) *Clock {
	c := &Clock{wall: wall, fanaticsClock: fanaticsClock, start: time.Now()}
	for _, t := range seen {
		if t.After(c.floor) {
			c.floor = t
		}
	}
	return c
}

// Now is the time, corrected if the machine's clock is known to be wrong.
func (c *Clock) Now() time.Time {
	wall := c.wall().Round(0)
	return wall.Add(-c.driftOf(wall)).UTC().Truncate(time.Millisecond)
}

// Drift is how far the machine's clock is ahead, or zero within the tolerance.
func (c *Clock) Drift() time.Duration { return c.driftOf(c.wall().Round(0)) }

// FanaticsNow is Fanatics' time if that is known, and else [Clock.Now].
func (c *Clock) FanaticsNow() (now time.Time, known bool) {
	now, known = c.fanaticsClock()
	if !known {
		now = c.Now()
	}
	return now.UTC(), known
}

// longestCode stands in for the life of a code that does not say when it was issued.
const longestCode = 24 * time.Hour

// NoteCodeDates checks the journal's last date against a code. If the code is valid by the
// machine's clock but expired by the journal's date, the journal's date is taken to be the wrong one.
func (c *Clock) NoteCodeDates(issued, expires time.Time) {
	if issued.IsZero() {
		issued = expires.Add(-longestCode)
	}
	if wall := c.wall(); wall.After(issued.Add(-ClockTolerance)) && wall.Before(expires) && c.Now().After(expires) {
		c.floorDoubted.Store(true)
	}
}

// Confirmed reports whether the machine's clock and Fanatics' agree.
func (c *Clock) Confirmed() bool {
	_, known := c.fanaticsClock()
	return known && c.Drift() == 0
}

func (c *Clock) driftOf(wall time.Time) (drift time.Duration) {
	if theirs, known := c.fanaticsClock(); known {
		drift = wall.Sub(theirs)
	} else if !c.floor.IsZero() && !c.floorDoubted.Load() {
		drift = min(0, wall.Sub(c.floor.Add(time.Since(c.start))))
	}
	if drift.Abs() <= ClockTolerance {
		return 0
	}
	return drift
}

package redeem

import "time"

// clockTolerance is how far off the machine's clock may be and still be believed.
const clockTolerance = 2 * time.Minute

// clock tells the date on a machine whose own clock may be days off, as a
// Raspberry Pi's is after a power cut. Lengths of time are not its business:
// they come from the monotonic clock.
type clock struct {
	wall    func() time.Time
	gateway Gateway
	start   time.Time
	floor   time.Time // the latest date in the journal at start
}

func newClock(wall func() time.Time, gateway Gateway, seen ...time.Time) *clock {
	c := &clock{wall: wall, gateway: gateway, start: time.Now()}
	for _, t := range seen {
		if t.After(c.floor) {
			c.floor = t
		}
	}
	return c
}

func (c *clock) now() time.Time {
	wall := c.wall().Round(0)
	return wall.Add(-c.driftOf(wall)).UTC().Truncate(time.Millisecond)
}

// drift is how far the machine's clock is ahead, or zero within the tolerance.
func (c *clock) drift() time.Duration { return c.driftOf(c.wall().Round(0)) }

func (c *clock) driftOf(wall time.Time) (drift time.Duration) {
	if theirs, known := c.gateway.Time(); known {
		drift = wall.Sub(theirs)
	} else if !c.floor.IsZero() {
		drift = min(0, wall.Sub(c.floor.Add(time.Since(c.start))))
	}
	if drift.Abs() <= clockTolerance {
		return 0
	}
	return drift
}

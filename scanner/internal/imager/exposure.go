package imager

import (
	"math"
	"slices"
)

const (
	// A code's white is brought to aimedWhite when it strays outside these.
	leastWhite, aimedWhite, mostWhite = 110, 175, 225
	// patience is how many frames a well-exposed code goes unread before more
	// light is tried, which fills the dark bands of a flickering screen.
	patience = 4
	// lostAfter is how many frames a code may go unseen where it still seems to be.
	lostAfter = 15
	// phonesKept is how many phones the resting exposure is the median of.
	phonesKept = 7
)

// exposure follows a code while it sees one, searches when something else comes
// into view, and otherwise rests where recent phones were well exposed. A phone
// gives its own light, so that does not depend on the room.
type exposure struct {
	sensor sensor
	lag    lag
	light  float64
	search search

	phones []float64 // the right light for each, the oldest first
	usual  float64
	shade  float64 // below 1 while usual would blow out the whole room

	following      bool
	place          area    // of the code that is followed
	placeGrey      float64 // when it was last seen
	right          float64 // the light that suits it, once it has been read
	unseen, unread int     // frames
}

func newExposure(c Camera) exposure {
	e := exposure{sensor: newSensor(c), lag: lag{frames: firstLag}, usual: 1, shade: 1, phones: []float64{1, 1}}
	e.light = e.resting()
	return e
}

func (e *exposure) resting() float64 { return e.sensor.within(e.usual * e.shade) }

// stillFor is how many frames something has stood in view, as well exposed as
// it can be, with no code seen. It is no newcomer if it is the whole room.
func (e *exposure) stillFor() (frames int, newcomer bool) {
	return e.search.still, !e.search.wholeRoom
}

func (e *exposure) next(s *scene, focusing bool) {
	if s.code != nil {
		e.following, e.place, e.placeGrey, e.unseen = true, s.place, s.cells.mean(&s.place), 0
		e.search.found()
	}
	changing := e.lag.pending
	settled := e.lag.over(s)
	if !settled {
		return
	}
	if changing {
		e.placeGrey = s.cells.mean(&e.place)
	}
	switch {
	case s.code != nil:
		e.follow(s)
	case e.following:
		e.miss(s, focusing)
	default:
		e.seek(s, focusing)
	}
}

func (e *exposure) set(s *scene, light float64) {
	light = e.sensor.within(light)
	if e.adjustable() && e.sensor.settingsFor(light) != e.sensor.settingsFor(e.light) {
		e.lag.begin(&s.cells, light/e.light)
	}
	e.light = light
}

func (e *exposure) adjustable() bool { return e.sensor.time.usable() && !e.lag.ignored() }

func (e *exposure) follow(s *scene) {
	times := 1.0
	switch white := s.look.White; {
	case white >= clippedGrey && s.look.Black > aimedWhite/2:
		times = 0.25
	case white >= clippedGrey:
		times = 0.5
	case white < leastWhite || white > mostWhite:
		// Between a linear camera's power of 1 and the usual 2.2.
		times = min(math.Pow(aimedWhite/float64(max(white, 1)), 1.4), 8)
	}
	if s.code.Read {
		e.right, e.unread = e.light*times, 0
	} else if times == 1 {
		e.unread += s.frames
		if e.unread > patience {
			times, e.unread = 3, -2*patience
		}
	}
	e.set(s, e.light*times)
}

// miss goes back to rest once the code has gone.
func (e *exposure) miss(s *scene, focusing bool) {
	e.unseen += s.frames
	grey := s.cells.mean(&e.place)
	if there := grey < 1.5*e.placeGrey && e.placeGrey < 1.5*grey; there && (e.unseen < lostAfter || focusing) {
		return
	}
	if e.right > 0 {
		e.phones = append(e.phones[max(0, len(e.phones)-phonesKept+1):], e.right)
		// The darker of two, since a dark code is read and a blown one is not.
		median := slices.Sorted(slices.Values(e.phones))[(len(e.phones)-1)/2]
		if median > 2.5*e.usual || median < e.usual/2.5 {
			e.usual = median
			e.search.forget()
		}
	}
	e.following, e.right, e.unread = false, 0, 0
	e.set(s, e.resting())
}

func (e *exposure) seek(s *scene, focusing bool) {
	rest := e.resting()
	lightOf := func(rung int) float64 {
		if !e.adjustable() {
			return rest
		}
		return e.sensor.within(rest * math.Pow(rungFactor, float64(rung)))
	}
	rung, idle := e.search.next(s, func(rung int) float64 { return lightOf(rung) / rest }, focusing)
	if idle && e.adjustable() {
		changed := e.reshade(s)
		if changed {
			e.search.forget()
			e.set(s, e.resting())
			return
		}
	}
	e.set(s, lightOf(rung))
}

// reshade darkens a room that is so blown that no phone would show against it,
// and undoes that when the sun has gone.
func (e *exposure) reshade(s *scene) bool {
	const step = 4
	all, before := everywhere(), e.resting()
	switch blown, dark, _ := s.cells.tally(&all); {
	case blown > len(all)*9/10 && e.sensor.within(before/step) < before:
		e.shade /= step
	case dark > len(all)/2 && e.shade < 1:
		e.shade *= step
	}
	return e.resting() != before
}

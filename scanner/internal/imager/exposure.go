package imager

import (
	"math"
	"slices"
)

const (
	// When a code's white is outside minWhite to maxWhite, the exposure brings it to
	// targetWhite.
	minWhite, targetWhite, maxWhite = 110, 175, 225
	// brightenAfter is how many frames a well-exposed code may go unread before more light is
	// tried. A longer exposure fills in the dark bands of a flickering screen.
	brightenAfter = 4
	// lostAfter is how many frames a code may go undetected, while its area looks unchanged,
	// before it counts as gone.
	lostAfter = 15
	// phonesKept is how many phones the resting exposure is the median of.
	phonesKept = 7
)

// exposure has three states. It follows a code while one is seen, and searches when something
// else comes into view. Otherwise it rests at the exposure that suited recent phones. A
// phone's screen gives its own light, so that exposure does not depend on the ambient light.
type exposure struct {
	sensor   sensor
	lag      lag
	light    float64
	search   search
	whiteout whiteout

	phones  []float64 // the best light for each recent phone, the oldest first
	usual   float64
	dimming float64 // below 1 while usual would overexpose the whole scene

	following      bool
	place          area    // of the code that is followed
	placeGrey      float64 // when it was last seen
	bestLight      float64 // the light that suits the code, once it has been read
	unseen, unread int     // frames
}

func newExposure(c Capabilities) exposure {
	e := exposure{sensor: newSensor(c), lag: lag{frames: firstLag}, usual: 1, dimming: 1, phones: []float64{1, 1}}
	e.light = e.resting()
	return e
}

func (e *exposure) resting() float64 { return e.sensor.clamp(e.usual * e.dimming) }

// stillFor returns for how many frames something has stood in view, at its best exposure, with
// no code seen. newcomer is false if that something is just the whole scene.
func (e *exposure) stillFor() (frames int, newcomer bool) {
	return e.search.still, !e.search.wholeScene
}

func (e *exposure) next(s *frameStats, focusing bool) {
	if s.code != nil {
		e.following, e.place, e.placeGrey, e.unseen = true, s.place, s.cells.mean(&s.place), 0
		e.search.endWithCode()
	}
	changing := e.lag.pending
	settled := e.lag.advance(s)
	if !settled {
		return
	}
	if changing {
		e.placeGrey = s.cells.mean(&e.place)
	}
	retaking := e.checkWhiteout(s)
	switch {
	case retaking:
	case s.code != nil:
		e.follow(s)
	case e.following:
		e.followUnseen(s, focusing)
	default:
		e.runSearch(s, focusing)
	}
}

func (e *exposure) set(s *frameStats, light float64) {
	light = e.sensor.clamp(light)
	if e.adjustable() && e.sensor.settingsFor(light) != e.sensor.settingsFor(e.light) {
		e.lag.begin(&s.cells, light/e.light)
	}
	e.light = light
}

// givenUp reports whether the camera does better with its own exposure.
func (e *exposure) givenUp() bool { return e.lag.ignored() || e.whiteout.givenUp() }

func (e *exposure) adjustable() bool { return e.sensor.time.usable() && !e.givenUp() }

func (e *exposure) follow(s *frameStats) {
	times := 1.0
	switch white := s.quality.White; {
	case white >= clippedGrey && s.quality.Black > targetWhite/2:
		times = 0.25
	case white >= clippedGrey:
		times = 0.5
	case white < minWhite || white > maxWhite:
		// The exponent lies between a linear camera's gamma of 1 and the usual 2.2.
		times = min(math.Pow(targetWhite/float64(max(white, 1)), 1.4), 8)
	}
	if s.code.Read {
		e.bestLight, e.unread = e.light*times, 0
	} else if times == 1 {
		e.unread += s.frames
		if e.unread > brightenAfter {
			times, e.unread = 3, -2*brightenAfter
		}
	}
	e.set(s, e.light*times)
}

// followUnseen handles a frame in which the followed code was not found. Once the code has
// gone, the exposure returns to rest.
func (e *exposure) followUnseen(s *frameStats, focusing bool) {
	e.unseen += s.frames
	grey := s.cells.mean(&e.place)
	if there := grey < 1.5*e.placeGrey && e.placeGrey < 1.5*grey; there && (e.unseen < lostAfter || focusing) {
		return
	}
	if e.bestLight > 0 {
		e.phones = append(e.phones[max(0, len(e.phones)-phonesKept+1):], e.bestLight)
		// Take the lower median, because an underexposed code can be read and an overexposed
		// one cannot.
		median := slices.Sorted(slices.Values(e.phones))[(len(e.phones)-1)/2]
		if median > 2.5*e.usual || median < e.usual/2.5 {
			e.usual = median
			e.search.reset()
		}
	}
	e.following, e.bestLight, e.unread = false, 0, 0
	e.set(s, e.resting())
}

func (e *exposure) runSearch(s *frameStats, focusing bool) {
	rest := e.resting()
	lightOf := func(level int) float64 {
		if !e.adjustable() {
			return rest
		}
		return e.sensor.clamp(rest * math.Pow(levelFactor, float64(level)))
	}
	level, idle := e.search.next(s, func(level int) float64 { return lightOf(level) / rest }, focusing)
	if idle && e.adjustable() {
		changed := e.updateDimming(s)
		if changed {
			e.search.reset()
			e.set(s, e.resting())
			return
		}
	}
	e.set(s, lightOf(level))
	if idle && e.adjustable() {
		e.tryUncommonTime(s)
	}
}

// updateDimming lowers the resting exposure when the scene is so overexposed that no phone
// would stand out, and raises it again when the scene darkens. It reports whether the resting
// exposure changed.
func (e *exposure) updateDimming(s *frameStats) bool {
	const step = 4
	all, before := wholeFrame(), e.resting()
	switch _, dark, _ := s.cells.countByBrightness(&all); {
	case s.cells.isWhite() && e.sensor.clamp(before/step) < before:
		e.dimming /= step
	case dark > len(all)/2 && e.dimming < 1:
		e.dimming *= step
	}
	return e.resting() != before
}

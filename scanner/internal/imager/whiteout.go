package imager

import "slices"

const (
	// maxFaults is how many white frames that the light cannot explain make the imager give up,
	// if no code is read between them. A phone that suddenly fills the frame looks like one.
	maxFaults = 2
	// maxWhiteFrames is for how long a camera may show nothing but white, whatever is set.
	maxWhiteFrames = 60
)

// whiteout tells bright light from a camera that goes white on an exposure time that it does not
// take. Microsoft's LifeCams are reported to take only commonTimes, though they accept any value.
//
// At the first white frame the imager keeps to those times, which any camera takes. Once the
// counter is empty it tries another time, slightly shorter. Only such a camera goes white on that.
// A camera that goes white even on the common times gets its own exposure back.
type whiteout struct {
	trialTime int32 // the time that is being tried, or 0
	tried     bool

	// darkest is the darkest cell of the last frame that was not white, and light that frame's light.
	darkest, light float64
	faults         int
	sawPicture     bool // since the first white frame
	whiteFrames    int  // until then
}

func (w *whiteout) givenUp() bool { return w.faults >= maxFaults || w.whiteFrames > maxWhiteFrames }

// checkWhiteout takes a frame that was exposed with the present settings. It reports whether the
// frame must be passed over, because the same light is being asked for with another time.
func (e *exposure) checkWhiteout(s *frameStats) (retaking bool) {
	w, white := &e.whiteout, s.code == nil && s.cells.isWhite()
	switch {
	case !e.adjustable():
		return false
	case w.trialTime != 0:
		w.trialTime, w.tried = 0, true
		e.retake(s, white)
		return true
	case !white:
		w.darkest, w.light, w.sawPicture = slices.Min(s.cells[:]), e.light, w.whiteFrames > 0
		if s.code != nil && s.code.Read {
			w.faults = 0
		}
		return false
	}
	if !w.sawPicture {
		w.whiteFrames += s.frames
	}
	if !w.tried && !e.sensor.commonOnly {
		e.retake(s, true)
		return true
	}
	// Greys grow no faster than the light. The margin allows for the gain, whose law is not known.
	const margin = 2
	if w.light > 0 && e.light != w.light && margin*max(w.darkest, 1)*e.light/w.light < overexposedGrey {
		w.faults++
	}
	w.light = 0
	return false
}

// retake says whether to keep to the common times, and waits for the camera to follow.
func (e *exposure) retake(s *frameStats, commonOnly bool) {
	e.sensor.commonOnly = commonOnly
	e.lag.begin(&s.cells, 1)
}

// tryUncommonTime finds out, once, whether keeping to the common times is needed.
func (e *exposure) tryUncommonTime(s *frameStats) {
	w := &e.whiteout
	if !e.sensor.commonOnly || w.tried || e.lag.pending || s.cells.isWhite() {
		return
	}
	now, step := e.sensor.settingsFor(e.light).Exposure, max(e.sensor.time.Step, 1)
	if trial := now - step; float64(trial) >= e.sensor.shortest() {
		w.trialTime = trial
		e.lag.begin(&s.cells, 1)
	}
}

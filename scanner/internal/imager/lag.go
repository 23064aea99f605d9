package imager

const (
	firstLag, longestLag = 5, 12 // frames
	// maxMisses is how many changes in a row may have no effect before the camera is taken to
	// ignore them.
	maxMisses = 8
)

// lag tells when a change of exposure has reached the frames, and learns how
// long that takes. Acting any sooner would correct the same error twice.
type lag struct {
	frames int // the most frames that a change takes to show

	pending bool
	before  cells
	ratio   float64 // the new light divided by the old
	waited  int
	misses  int
}

func (l *lag) begin(before *cells, times float64) {
	l.pending, l.before, l.ratio, l.waited = true, *before, times, 0
}

// advance counts a frame, and reports whether it was taken with the latest settings.
func (l *lag) advance(s *frameStats) bool {
	if !l.pending {
		return true
	}
	l.waited += s.frames
	all := wholeFrame()
	_, _, lit := l.before.countByBrightness(&all)
	// A picture that is all black or all white may stay so, and a small change may not show.
	mustShow := lit >= 4*phoneCells && (l.ratio >= 2 || l.ratio <= 0.5)
	switch {
	// A change that shows much too soon is the phone moving, and not the new exposure.
	case l.waited >= l.frames-2 && l.shows(&s.cells):
		l.frames, l.misses = min(max(l.waited-s.frames+2, l.frames-1), longestLag), 0
	case mustShow && l.waited >= l.frames+2:
		l.frames, l.misses = min(l.frames+1, longestLag), l.misses+1
	case mustShow || l.waited < l.frames:
		return false
	}
	l.pending = false
	return true
}

func (l *lag) shows(now *cells) bool {
	const share, least = 0.1, 1.5
	brighter, darker := 0, 0
	for i, was := range l.before {
		if gap := now[i] - was; gap > least+share*was {
			brighter++
		} else if -gap > least+share*now[i] {
			darker++
		}
	}
	if l.ratio < 1 {
		brighter, darker = darker, brighter
	}
	return brighter >= phoneCells+3*darker
}

// ignored reports whether the camera takes our settings and does nothing with them.
func (l *lag) ignored() bool { return l.misses >= maxMisses }

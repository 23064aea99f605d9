package imager

const (
	firstLag, longestLag = 5, 12 // frames
	// maxMisses is how many changes in a row may do nothing to the picture.
	maxMisses = 8
)

// lag tells when a change of exposure has reached the frames, and learns how
// long that takes. Acting any sooner would correct the same error twice.
type lag struct {
	frames int // within which a change shows

	pending bool
	before  cells
	times   float64 // the change
	waited  int
	misses  int
}

func (l *lag) begin(before *cells, times float64) {
	l.pending, l.before, l.times, l.waited = true, *before, times, 0
}

// over reports whether this frame was taken with the latest settings.
func (l *lag) over(s *scene) bool {
	if !l.pending {
		return true
	}
	l.waited += s.frames
	all := everywhere()
	_, _, lit := l.before.tally(&all)
	// A picture that is all black or all white may stay so, and a small change may not show.
	mustShow := lit >= 4*phoneCells && (l.times >= 2 || l.times <= 0.5)
	switch {
	// What shows much too soon is the phone's own movement.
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
	if l.times < 1 {
		brighter, darker = darker, brighter
	}
	return brighter >= phoneCells+3*darker
}

// ignored reports whether the camera takes our settings and does nothing with them.
func (l *lag) ignored() bool { return l.misses >= maxMisses }

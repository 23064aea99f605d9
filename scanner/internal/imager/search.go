package imager

const (
	// The search's exposures are rungs, from -rungs to rungs around the resting one.
	rungs      = 2
	rungFactor = 6.0
	// stayFor is how many frames something that stands still is looked at.
	stayFor = 45
	// backgroundAge is after how many frames of searching the room itself has changed.
	backgroundAge = 120
)

// search finds an exposure at which a code shows, in whatever has come into
// view. It tries only where one could hide: darker if a part of the newcomer is
// blown, and brighter if a part is dark.
type search struct {
	known      bool
	background cells // the empty counter, at rest
	earlier    cells // the background before, in case that one has a phone in it
	age        int   // frames since the view was last that

	rung      int
	subject   area
	wholeRoom bool  // is the subject, for want of a background
	covered   area  // by it, at any time
	atRest    cells // the view with the subject in it
	tried     [2*rungs + 1]bool
	merit     [2*rungs + 1]int

	still   int // frames at the best rung, once all have been tried
	staying cells
}

// forget says that the resting exposure has changed.
func (q *search) forget() { *q = search{} }

// found says that a code is in view.
func (q *search) found() {
	q.age = 0
	q.end()
}

func (q *search) end() {
	*q = search{known: q.known, background: q.background, earlier: q.earlier, age: q.age}
}

func (q *search) adopt(background cells) {
	q.earlier, q.background, q.age = q.background, background, 0
}

// next takes a frame at q.rung, and returns the rung for the next and whether
// the counter is empty. times gives a rung's light over the resting one.
func (q *search) next(s *scene, times func(rung int) float64, focusing bool) (rung int, idle bool) {
	q.age += s.frames
	if q.still > 0 {
		q.stay(s, focusing)
		return q.rung, false
	}
	if since := s.cells.unlike(&q.earlier, 1); q.rung == 0 && since.size() < phoneCells {
		q.background = q.earlier
	}
	newcomer := s.cells.unlike(&q.background, times(q.rung))
	switch {
	case !q.known:
		// A phone may be there already.
		q.known, q.background, q.earlier, q.subject = true, s.cells, s.cells, everywhere()
		q.wholeRoom = true
	case q.rung != 0:
		q.subject.add(newcomer)
	case newcomer.size() < phoneCells:
		q.age = 0
		q.end()
		return 0, true
	case q.age > backgroundAge:
		q.adopt(s.cells)
		fallthrough
	default:
		q.subject = newcomer.filled()
	}
	// More has come into view, and may hide a code at a rung that was tried.
	newCells := q.covered.add(q.subject)
	if newCells >= 2*phoneCells {
		q.tried = [len(q.tried)]bool{}
	}
	if q.rung == 0 {
		q.atRest = s.cells
	}

	blown, dark, lit := s.cells.tally(&q.subject)
	// A dark cell may be the phone's body or the room, but a blown one is likely its screen.
	q.tried[rungs+q.rung], q.merit[rungs+q.rung] = true, lit-3*blown
	down, canDarken := q.untried(-1, times)
	up, canBrighten := q.untried(+1, times)
	canDarken, canBrighten = canDarken && blown >= phoneCells, canBrighten && dark >= phoneCells
	switch {
	case canDarken && (!canBrighten || 3*blown >= dark):
		q.rung = down
	case canBrighten:
		q.rung = up
	case q.best() != q.rung:
		q.rung = q.best()
	default:
		q.still, q.staying = 1, s.cells
	}
	return q.rung, false
}

// untried returns the next rung in a direction, from the resting one on.
func (q *search) untried(direction int, times func(int) float64) (int, bool) {
	for steps := max(0, q.rung*direction+1); steps <= rungs; steps++ {
		rung := steps * direction
		if !q.tried[rungs+rung] && (rung == 0 || times(rung) != times(rung-direction)) {
			return rung, true
		}
	}
	return 0, false
}

func (q *search) best() int {
	best := q.rung
	for i, merit := range q.merit {
		if q.tried[i] && merit > q.merit[rungs+best] {
			best = i - rungs
		}
	}
	return best
}

// stay holds the best rung, which gives the reader and the focus their time.
func (q *search) stay(s *scene, focusing bool) {
	all := everywhere()
	blown, dark, _ := s.cells.tally(&all)
	wasBlown, wasDark, _ := q.staying.tally(&all)
	q.still += s.frames
	switch {
	// A new place for a code to hide may differ little from a bright room, or a dark one.
	case blown-wasBlown >= 3*phoneCells, dark-wasDark >= 4*phoneCells:
		q.end()
	case s.cells.movedFrom(&q.staying) >= max(2*phoneCells, min(q.subject.size()/2, len(q.subject)/6)):
		q.end()
	case q.still > stayFor && !focusing:
		q.adopt(q.atRest) // it is furniture
		q.end()
	}
}

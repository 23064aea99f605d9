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
	age        int   // frames since the view was last that

	rung    int
	subject area
	atRest  cells // the view with the subject in it
	tried   [2*rungs + 1]bool
	lit     [2*rungs + 1]int // the subject's cells that were neither blown nor dark

	still   int // frames at the best rung, once all have been tried
	staying cells
}

// forget says that the resting exposure has changed.
func (q *search) forget() { *q = search{} }

// end says that a code has been found.
func (q *search) end() { *q = search{known: q.known, background: q.background, age: q.age} }

// next takes a frame at q.rung, and returns the rung for the next and whether
// the counter is empty. times gives a rung's light over the resting one.
func (q *search) next(s *scene, times func(rung int) float64, focusing bool) (rung int, idle bool) {
	q.age += s.frames
	if q.still > 0 {
		q.stay(s, focusing)
		return q.rung, false
	}
	newcomer := s.cells.unlike(&q.background, times(q.rung))
	switch {
	case !q.known:
		// A phone may be there already.
		q.known, q.background, q.subject = true, s.cells, everywhere()
	case q.rung != 0:
		if q.subject.add(newcomer) >= 2*phoneCells {
			q.tried = [len(q.tried)]bool{}
		}
	case newcomer.size() < phoneCells:
		q.age = 0
		q.end()
		return 0, true
	case q.age > backgroundAge:
		q.background, q.age = s.cells, 0
		fallthrough
	default:
		q.subject = newcomer.filled()
	}
	if q.rung == 0 {
		q.atRest = s.cells
	}

	blown, dark, lit := s.cells.tally(&q.subject)
	q.tried[rungs+q.rung], q.lit[rungs+q.rung] = true, lit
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
	for i, lit := range q.lit {
		if q.tried[i] && lit > q.lit[rungs+best] {
			best = i - rungs
		}
	}
	return best
}

// stay holds the best rung, which gives the reader and the focus their time.
func (q *search) stay(s *scene, focusing bool) {
	moved := s.cells.unlike(&q.staying, 1)
	q.staying = s.cells
	switch q.still += s.frames; {
	case moved.size() >= 2*phoneCells:
		q.end()
	case q.still > stayFor && !focusing:
		// It is furniture.
		q.background, q.age = q.atRest, 0
		q.end()
	}
}

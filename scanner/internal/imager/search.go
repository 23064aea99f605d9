package imager

const (
	// The search tries exposure levels from -maxLevel to maxLevel. Level 0 is the resting
	// exposure, and each level has levelFactor times the light of the one below.
	maxLevel    = 2
	levelFactor = 6.0
	// stayFor is how many frames a still object keeps its best exposure before it counts as
	// background.
	stayFor = 45
	// backgroundAge is how many frames of searching it takes to conclude that the background
	// itself has changed.
	backgroundAge = 120
)

// search finds an exposure at which a code shows on an object that has come into view. It
// tries only exposures that could reveal a code: darker if part of the object is overexposed,
// and brighter if part is dark.
type search struct {
	known      bool
	background cells // the empty counter, at rest
	earlier    cells // the previous background, in case the present one includes a phone
	age        int   // frames since the view last matched the background

	level      int
	subject    area
	wholeScene bool  // the subject is the whole scene, because no background is known
	covered    area  // every cell that the subject has covered
	atRest     cells // the view with the subject in it
	tried      [2*maxLevel + 1]bool
	score      [2*maxLevel + 1]int

	still   int // frames at the best level, once all have been tried
	staying cells
}

// reset forgets the background too. Call it when the resting exposure changes.
func (q *search) reset() { *q = search{} }

// endWithCode ends the search because a code is in view.
func (q *search) endWithCode() {
	q.age = 0
	q.end()
}

func (q *search) end() {
	*q = search{known: q.known, background: q.background, earlier: q.earlier, age: q.age}
}

func (q *search) setBackground(background cells) {
	q.earlier, q.background, q.age = q.background, background, 0
}

// next takes a frame that was exposed at q.level. It returns the level for the next frame, and
// whether the counter is empty. times gives a level's light relative to the resting exposure.
func (q *search) next(s *frameStats, times func(level int) float64, focusing bool) (level int, idle bool) {
	q.age += s.frames
	if q.still > 0 {
		q.keepLevel(s, focusing)
		return q.level, false
	}
	if since := s.cells.changedSince(&q.earlier, 1); q.level == 0 && since.size() < phoneCells {
		q.background = q.earlier
	}
	newcomer := s.cells.changedSince(&q.background, times(q.level))
	switch {
	case !q.known:
		// A phone may be there already.
		q.known, q.background, q.earlier, q.subject = true, s.cells, s.cells, wholeFrame()
		q.wholeScene = true
	case q.level != 0:
		q.subject.add(newcomer)
	case newcomer.size() < phoneCells:
		q.age = 0
		q.end()
		return 0, true
	case q.age > backgroundAge:
		q.setBackground(s.cells)
		fallthrough
	default:
		q.subject = newcomer.filled()
	}
	// The subject has grown, so a code may be in the new part. Try every level again.
	newCells := q.covered.add(q.subject)
	if newCells >= 2*phoneCells {
		q.tried = [len(q.tried)]bool{}
	}
	if q.level == 0 {
		q.atRest = s.cells
	}

	overexposed, dark, lit := s.cells.countByBrightness(&q.subject)
	// An overexposed cell counts against a level, because it is probably the screen. A dark
	// cell may be only the phone's body or the background.
	q.tried[maxLevel+q.level], q.score[maxLevel+q.level] = true, lit-3*overexposed
	down, canDarken := q.untried(-1, times)
	up, canBrighten := q.untried(+1, times)
	canDarken, canBrighten = canDarken && overexposed >= phoneCells, canBrighten && dark >= phoneCells
	switch {
	case canDarken && (!canBrighten || 3*overexposed >= dark):
		q.level = down
	case canBrighten:
		q.level = up
	case q.best() != q.level:
		q.level = q.best()
	default:
		q.still, q.staying = 1, s.cells
	}
	return q.level, false
}

// untried returns the next level to try in a direction, starting from the resting level.
func (q *search) untried(direction int, times func(int) float64) (int, bool) {
	for steps := max(0, q.level*direction+1); steps <= maxLevel; steps++ {
		level := steps * direction
		if !q.tried[maxLevel+level] && (level == 0 || times(level) != times(level-direction)) {
			return level, true
		}
	}
	return 0, false
}

func (q *search) best() int {
	best := q.level
	for i, score := range q.score {
		if q.tried[i] && score > q.score[maxLevel+best] {
			best = i - maxLevel
		}
	}
	return best
}

// keepLevel stays at the best level, to give the reader and the focus time to work.
func (q *search) keepLevel(s *frameStats, focusing bool) {
	all := wholeFrame()
	overexposed, dark, _ := s.cells.countByBrightness(&all)
	wasOverexposed, wasDark, _ := q.staying.countByBrightness(&all)
	q.still += s.frames
	switch {
	// Restart if more cells are overexposed or dark. A phone may hide in them and yet differ
	// too little from a bright or dark scene to count as movement.
	case overexposed-wasOverexposed >= 3*phoneCells, dark-wasDark >= 4*phoneCells:
		q.end()
	case s.cells.movedFrom(&q.staying) >= max(2*phoneCells, min(q.subject.size()/2, len(q.subject)/6)):
		q.end()
	case q.still > stayFor && !focusing:
		q.setBackground(q.atRest) // the object is part of the background
		q.end()
	}
}

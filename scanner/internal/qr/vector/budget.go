package vector

// Budget is the work that may still be spent on one picture. Work is counted and
// not timed, so that a picture gives the same result however busy the machine is.
// The unit is the cost of sampling the picture at one point.
type Budget int

// Spend subtracts a cost, and may take the budget below zero. Check Spent first
// for work that can be skipped.
func (b *Budget) Spend(cost int) { *b -= Budget(cost) }

// Spent reports whether nothing is left.
func (b *Budget) Spent() bool { return *b <= 0 }

// Package work bounds the effort spent on one picture. Effort is counted and
// not timed, so that a picture gives the same result however busy the machine is.
package work

// Budget is the effort that remains. The unit is the cost of sampling the
// picture at one point.
type Budget int

// Spend takes cost from the budget, and reports whether any was left to take.
func (b *Budget) Spend(cost int) bool {
	left := *b > 0
	*b -= Budget(cost)
	return left
}

// Spent reports whether nothing is left.
func (b *Budget) Spent() bool { return *b <= 0 }

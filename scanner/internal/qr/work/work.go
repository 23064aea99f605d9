// Package work bounds the effort spent on one picture. Effort is counted and
// not timed, so that a picture gives the same result however busy the machine is.
package work

// Budget is the effort that remains. The unit is the cost of sampling the
// picture at one point.
type Budget int

// Spend takes the cost of work that is done whatever is left.
func (b *Budget) Spend(cost int) { *b -= Budget(cost) }

// Afford is Spend for work that is left undone, and so costs nothing, once nothing is left.
func (b *Budget) Afford(cost int) bool {
	if b.Spent() {
		return false
	}
	b.Spend(cost)
	return true
}

// Spent reports whether nothing is left.
func (b *Budget) Spent() bool { return *b <= 0 }

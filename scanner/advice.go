package scanner

// Advice is what would make a code readable that is seen but not read.
type Advice string

// The advice for whoever holds the phone.
const (
	Closer    Advice = "closer"
	Farther   Advice = "farther"
	HoldStill Advice = "hold_still"
)

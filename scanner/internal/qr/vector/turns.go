package vector

// Lanes is the number of lines that are searched side by side.
const Lanes = 32

// Rank is a cross-section of the lines: the pixel at one position along each of them.
type Rank [Lanes]uint8

// Transpose makes each row of pix a lane: out[x][lane] becomes pix[lane*stride+x]. Lanes
// beyond the given number of rows repeat the last row.
func Transpose(out []Rank, pix []uint8, stride, rows int) {
	const batch = 8
	_ = pix[(rows-1)*stride:][:len(out)]
	var starts [Lanes]int
	for lane := range starts {
		starts[lane] = min(lane, rows-1) * stride
	}
	if !accelerated || len(out) < batch {
		for lane, start := range starts {
			for x, grey := range pix[start:][:len(out)] {
				out[x][lane] = grey
			}
		}
		return
	}
	transposeAsm(&out[0], &pix[0], &starts, len(out)/batch)
	if last := len(out) - batch; last%batch != 0 {
		transposeAsm(&out[last], &pix[last], &starts, 1)
	}
}

// Climb is the state of the search for the next turn (a peak or a trough) on each line. Greys
// are stored inverted while a line falls, so that every turn can be found as a peak.
type Climb struct {
	// Falling is 0xff on the way down, and otherwise 0.
	Falling Rank
	// Best is the highest grey since the last turn, and Behind how many pixels ago it was last seen.
	Best, Behind Rank
	// Foot is the last turn's grey, and Age how many pixels ago that was known to be a turn.
	Foot, Age Rank
}

// Turn describes the peaks and troughs that one Rank confirmed. Other lanes mean nothing.
type Turn struct{ Grey, Behind Rank }

// Sharpening and JPEG cause ringing beside a strong edge. The assembly has its own copy of
// these limits.
const (
	ringingShare = 7  // ringing stays under this fraction of its edge
	ringingReach = 14 // pixels
)

// Turns follows the lines through ranks, and sets a lane's bit in turned
// wherever its grey has come back from a peak or a trough by more than swing
// and more than ringing would. Distances stop at 255.
func (c *Climb) Turns(turned []uint32, turns []Turn, ranks []Rank, swing uint8) {
	turned, turns = turned[:len(ranks)], turns[:len(ranks)]
	if accelerated && len(ranks) > 0 {
		turnsAsm(c, &turned[0], &turns[0], &ranks[0], len(ranks), swing)
		return
	}
	clear(turned)
	for lane := range Lanes {
		falling, best, foot := int(c.Falling[lane]), int(c.Best[lane]), int(c.Foot[lane])
		bestAt, turnedAt := -1-int(c.Behind[lane]), -1-int(c.Age[lane])
		for i := range ranks {
			grey := int(ranks[i][lane]) ^ falling
			if grey >= best {
				best, bestAt = grey, i
			}
			if drop := best - grey; drop > int(swing) && (drop*ringingShare >= best-foot || i-turnedAt > ringingReach) {
				turned[i] |= 1 << lane
				turns[i].Grey[lane], turns[i].Behind[lane] = uint8(best^falling), uint8(min(i-bestAt, 0xff))
				falling, best, foot, bestAt, turnedAt = falling^0xff, grey^0xff, best^0xff, i, i
			}
		}
		c.Falling[lane], c.Best[lane], c.Foot[lane] = uint8(falling), uint8(best), uint8(foot)
		c.Behind[lane], c.Age[lane] = uint8(min(len(ranks)-1-bestAt, 0xff)), uint8(min(len(ranks)-1-turnedAt, 0xff))
	}
}

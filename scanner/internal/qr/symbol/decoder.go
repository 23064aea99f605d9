package symbol

import (
	"cmp"
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/vector"
)

// Decoder reads one symbol in as many attempts as it takes. A block that one
// attempt repairs is kept for the next, so they need not all succeed at once.
// Its buffers serve the next symbol too.
type Decoder struct {
	layout *Layout
	budget *vector.Budget
	format *format // nil until the first attempt
	parity int     // codewords in each block
	blocks []block
}

// block is one Reed-Solomon block: data, then parity.
type block struct {
	length   int
	words    [maxBlock]uint8
	places   [maxBlock]uint16 // of each word along the layout's path
	repaired bool
}

// Start forgets the last symbol.
func (d *Decoder) Start(layout *Layout, budget *vector.Budget) {
	d.layout, d.budget, d.format, d.blocks = layout, budget, nil, d.blocks[:0]
}

// Repaired returns the number of blocks that are known.
func (d *Decoder) Repaired() (count int) {
	for i := range d.blocks {
		if d.blocks[i].repaired {
			count++
		}
	}
	return count
}

// Decode makes one attempt.
func (d *Decoder) Decode(ink []float32) (text string, ok bool) {
	const formatMargin = 0.12 // in correlation: about two modules
	if d.Repaired() > 0 {
		return d.attempt(ink)
	}
	var seen [FormatModules]float32
	for i, c := range FormatCells(d.layout.Version) {
		seen[i] = clamp(ink[c.Y*d.layout.Size+c.X])
	}
	best := likeliestFormats(&seen)
	d.setFormat(best[0].format)
	text, ok = d.attempt(ink)
	if ok || d.Repaired() > 0 || best[0].match-best[1].match > formatMargin {
		return text, ok
	}
	d.setFormat(best[1].format)
	return d.attempt(ink)
}

// setFormat lays out the format's blocks, and de-interleaves the codewords' positions into
// them.
func (d *Decoder) setFormat(f *format) {
	if d.format == f {
		return
	}
	spec := d.layout.spec.GetECBlocksForLevel(f.level)
	d.format, d.parity, d.blocks = f, spec.GetECCodewordsPerBlock(), d.blocks[:0]
	for _, group := range spec.GetECBlocks() {
		for range group.GetCount() {
			d.blocks = append(d.blocks, block{length: group.GetDataCodewords() + d.parity})
		}
	}
	longest, place := d.blocks[len(d.blocks)-1].length, uint16(0)
	for round := range longest {
		for i := range d.blocks {
			b, word := &d.blocks[i], round
			if lastData := longest - d.parity - 1; b.length < longest && round >= lastData {
				if round == lastData {
					continue
				}
				word--
			}
			b.places[word] = place
			place++
		}
	}
}

func (d *Decoder) attempt(ink []float32) (string, bool) {
	const maxFailures = 3 // failures, with no success, after which the other blocks are not worth trying
	failed := 0
	for i := range d.blocks {
		b := &d.blocks[i]
		if b.repaired {
			continue
		}
		repaired := d.repairBlock(b, ink)
		if !repaired {
			failed++
			if failed >= maxFailures && d.Repaired() == 0 || d.budget.Spent() {
				break
			}
		}
	}
	if failed > 0 {
		return "", false
	}
	return d.text()
}

// module returns the index of one bit of a codeword, and the mask's value there.
func (d *Decoder) module(place uint16, bit int) (index int, mask uint8) {
	cell := d.layout.path[8*int(place)+bit]
	x, y := cell[0], cell[1]
	mask = d.format.mask[y%maskPeriod][x%maskPeriod]
	if d.format.mirrored {
		x, y = y, x
	}
	return int(y)*d.layout.Size + int(x), mask
}

// repairBlock repairs one block, erasing ever more of its least certain codewords
// (Forney's generalised minimum distance decoding).
func (d *Decoder) repairBlock(b *block, ink []float32) bool {
	const erasureStep = 2
	var doubt [maxBlock]float32
	words := b.words[:b.length]
	for i := range words {
		var word uint8
		for bit := range 8 {
			index, mask := d.module(b.places[i], bit)
			word = word<<1 | uint8(^math.Float32bits(ink[index])>>31) ^ mask
			unsure := 1 - min(magnitude(ink[index]), 1)
			doubt[i] += unsure * unsure * unsure * unsure
		}
		words[i] = word
	}
	d.budget.Spend(16 * b.length)
	syndromes := syndromesOf(words, d.parity)
	b.repaired = repair(words, d.parity, &syndromes, nil)
	if b.repaired {
		return true
	}

	var store [maxBlock]uint8
	worst := store[:b.length]
	for i := range worst {
		worst[i] = uint8(i)
	}
	slices.SortFunc(worst, func(i, j uint8) int { return cmp.Compare(doubt[j], doubt[i]) })
	for count := erasureStep + d.parity%2; count < d.parity && !b.repaired; count += erasureStep {
		d.budget.Spend(b.length * d.parity / 5)
		b.repaired = repair(words, d.parity, &syndromes, worst[:count])
	}
	return b.repaired
}

// text confirms that every block is now a codeword, and parses their data.
func (d *Decoder) text() (string, bool) {
	data := make([]byte, 0, d.layout.spec.GetTotalCodewords())
	for i := range d.blocks {
		words := d.blocks[i].words[:d.blocks[i].length]
		if syndromesOf(words, d.parity) != (polynomial{}) {
			return "", false
		}
		data = append(data, words[:len(words)-d.parity]...)
	}
	return parse(data, d.layout.spec)
}

// eachBit calls visit with the index and the ink of each module of b's codewords, starting at
// codeword first.
func (d *Decoder) eachBit(b *block, first int, visit func(index int, ink float32)) {
	for i := first; i < b.length; i++ {
		for bit := range 8 {
			index, mask := d.module(b.places[i], bit)
			visit(index, inkOf(int(b.words[i]>>(7-bit)^mask)))
		}
	}
}

// FillKnown fills ink with the modules that are certain: the fixed patterns and the
// repaired blocks. The rest become 0.
func (d *Decoder) FillKnown(ink []float32) {
	copy(ink, d.layout.fixed)
	for i := range d.blocks {
		if b := &d.blocks[i]; b.repaired {
			d.eachBit(b, 0, func(index int, known float32) { ink[index] = known })
		}
	}
}

// ParityMatches reports whether ink, by itself, shows the symbol that was just decoded. It
// compares the parity of every block. Two texts that differ in one character share nearly all
// their data, but only about half of the parity bits of that character's block.
func (d *Decoder) ParityMatches(ink []float32) bool {
	// By Hoeffding's inequality, chance passes less than once in 60 million times.
	const deviations = 6
	for i := range d.blocks {
		b := &d.blocks[i]
		var agreement, energy float32
		d.eachBit(b, b.length-d.parity, func(index int, known float32) {
			seen := clamp(ink[index])
			agreement, energy = agreement+seen*known, energy+seen*seen
		})
		if agreement <= 0 || agreement*agreement < deviations*deviations*energy {
			return false
		}
	}
	return true
}

func magnitude(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// clamp limits v to the range from -1 to 1, without a branch to mispredict.
func clamp(v float32) float32 { return (magnitude(v+1) - magnitude(v-1)) / 2 }

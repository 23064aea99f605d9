// Package symbol turns the greys of a QR code's modules into its text. It implements ISO/IEC
// 18004 and knows nothing of pictures.
//
// Modules are stored row by row as soft bits, called ink. Ink is positive for the colour of a
// finder pattern's core, negative for the background, and near zero for an uncertain module.
package symbol

import (
	"sync"

	"github.com/makiuchi-d/gozxing/qrcode/decoder"
)

// The versions, or sizes, of a QR code.
const (
	MinVersion = 1
	MaxVersion = 40
	// MaxSize is the number of modules along a side of the largest version.
	MaxSize = 17 + 4*MaxVersion
	// FirstStatedVersion is the smallest version that has version information beside two
	// finder patterns.
	FirstStatedVersion = 7
)

// TimingLine is the row, and the column, along which modules alternate.
const TimingLine = 6

// Size returns the number of modules along a side.
func Size(version int) int { return 17 + 4*version }

// Cell is the place of one module.
type Cell struct{ X, Y int }

// Mark is a module whose ink, 1 or -1, is known in advance.
type Mark struct {
	Cell
	Ink float32
}

// square returns a pattern of nested squares about (0, 0), given each one's ink from the centre out.
func square(rings ...float32) []Mark {
	var marks []Mark
	reach := len(rings) - 1
	for y := -reach; y <= reach; y++ {
		for x := -reach; x <= reach; x++ {
			marks = append(marks, Mark{Cell{x, y}, rings[max(x, -x, y, -y)]})
		}
	}
	return marks
}

// The fixed patterns, about their centres. Finder includes the margin around it.
var (
	Finder    = square(1, 1, -1, 1, -1)
	Alignment = square(1, -1, 1)
)

// FinderCentres returns the top left, top right and bottom left patterns' centres.
func FinderCentres(version int) [3]Cell {
	far := Size(version) - 4
	return [3]Cell{{3, 3}, {far, 3}, {3, far}}
}

// VersionMarks appends both copies of the version's 18 bits, if it has them: each
// bit beside the top right finder pattern, and then beside the bottom left.
func VersionMarks(marks []Mark, version int) []Mark {
	const bits, generator = 18, 0x1f25
	if version < FirstStatedVersion {
		return marks
	}
	word := withBCH(version, generator, 12)
	for i := range bits {
		a, b, ink := Size(version)-11+i%3, i/3, inkOf(word>>i)
		marks = append(marks, Mark{Cell{a, b}, ink}, Mark{Cell{b, a}, ink})
	}
	return marks
}

// withBCH appends to value its remainder by a generator of that degree.
func withBCH(value, generator, degree int) int {
	rest := value
	for range degree {
		rest = rest<<1 ^ rest>>(degree-1)*generator
	}
	return value<<degree | rest
}

func inkOf(bit int) float32 { return float32(2*(bit&1) - 1) }

// Layout says what each module of one version is for.
type Layout struct {
	Version, Size int
	// Alignments are the centres of the alignment patterns.
	Alignments []Cell

	spec  *decoder.Version
	fixed []float32  // the ink of each module, or 0 where it depends on the content
	path  [][2]uint8 // the x and y of each bit of the codewords, in order
}

var layouts [MaxVersion + 1]struct {
	once sync.Once
	*Layout
}

// LayoutOf returns the shared layout of a version from MinVersion to MaxVersion.
func LayoutOf(version int) *Layout {
	entry := &layouts[version]
	entry.once.Do(func() { entry.Layout = newLayout(version) })
	return entry.Layout
}

func newLayout(version int) *Layout {
	spec, err := decoder.Version_GetVersionForNumber(version)
	if err != nil {
		panic(err)
	}
	size := Size(version)
	l := &Layout{Version: version, Size: size, spec: spec, fixed: make([]float32, size*size)}
	for _, centre := range FinderCentres(version) {
		l.stamp(Finder, centre)
	}
	for _, y := range spec.GetAlignmentPatternCenters() {
		for _, x := range spec.GetAlignmentPatternCenters() {
			if l.fixed[y*size+x] == 0 {
				l.Alignments = append(l.Alignments, Cell{x, y})
				l.stamp(Alignment, Cell{x, y})
			}
		}
	}
	for i := 8; i < size-8; i++ {
		l.fixed[TimingLine*size+i], l.fixed[i*size+TimingLine] = inkOf(i+1), inkOf(i+1)
	}
	l.stamp(VersionMarks(nil, version), Cell{})
	l.fixed[(size-8)*size+8] = 1
	l.tracePath()
	return l
}

func (l *Layout) stamp(marks []Mark, at Cell) {
	for _, m := range marks {
		if x, y := at.X+m.X, at.Y+m.Y; min(x, y) >= 0 && max(x, y) < l.Size {
			l.fixed[y*l.Size+x] = m.Ink
		}
	}
}

// tracePath snakes up and down columns two modules wide, from the bottom right.
func (l *Layout) tracePath() {
	format := make([]bool, len(l.fixed))
	for _, c := range FormatCells(l.Version) {
		format[c.Y*l.Size+c.X] = true
	}
	l.path = make([][2]uint8, 0, len(l.fixed))
	upward := true
	for right := l.Size - 1; right > 0; right, upward = right-2, !upward {
		if right == TimingLine {
			right--
		}
		for step := range 2 * l.Size {
			x, y := right-step%2, step/2
			if upward {
				y = l.Size - 1 - y
			}
			if i := y*l.Size + x; l.fixed[i] == 0 && !format[i] {
				l.path = append(l.path, [2]uint8{uint8(x), uint8(y)})
			}
		}
	}
}

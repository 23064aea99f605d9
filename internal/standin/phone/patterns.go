package phone

import "math"

// cellOf splits a coordinate into a whole number and the distance from that cell's middle.
func cellOf(coordinate float64) (cell int, fromMiddle float64) {
	whole := math.Floor(coordinate)
	return int(whole), coordinate - whole - 0.5
}

// chance returns a number from 0 to 1 that looks random, and is always the same for a cell.
func chance(column, row int) float64 {
	const odd = 0x9e3779b97f4a7c15
	h := (uint64(column)<<32 + uint64(row) + 1) * odd
	h = (h ^ h>>29) * odd
	h = (h ^ h>>32) * odd
	return float64(h>>40) / (1 << 24)
}

func shadeOf(ink bool) float64 {
	if ink {
		return 0
	}
	return 1
}

func mesh(u, v float64) float64 {
	row, y := cellOf(v)
	column, x := cellOf(u + float64(row%2)/2)
	hole := x*x+0.6*y*y < 0.05+0.04*chance(column, row)
	return shadeOf(hole) * (0.8 + 0.2*chance(int(5*u), int(5*v)))
}

// knit draws each stitch as a V of two rounded legs.
func knit(u, v float64) float64 {
	column, x := cellOf(u)
	row, y := cellOf(1.4*v + 1.6*math.Abs(x))
	across := 4*math.Abs(x) - 1
	yarn := 0.45 + 0.55*shadeOf(chance(column, row) < 0.35)
	return yarn * (1 - 0.7*across*across) * (1 - 2.4*y*y) * (0.8 + 0.2*chance(int(7*u), int(4*v)))
}

// tweed is a twill, in which each thread passes over two and under two.
func tweed(u, v float64) float64 {
	column, row := int(u), int(v)
	if (column+row)%4 < 2 {
		return 0.7 * chance(column, row/5)
	}
	return 0.3 + 0.7*chance(column/5, -row)
}

func plaid(u, v float64) float64 {
	const repeat = 23 // stripes
	stripe := func(at float64) float64 { return shadeOf(chance(int(at)%repeat, 0) < 0.5) }
	return (stripe(u) + stripe(v)) / 2
}

// houndstooth is a twill of four dark threads and four light ones, each way.
func houndstooth(u, v float64) float64 {
	column, row := int(8*u), int(8*v)
	if (column+row)%4 < 2 {
		return shadeOf(column%8 < 4)
	}
	return shadeOf(row%8 < 4)
}

// letters are 3 dots wide and 5 high. Each octal digit is a row.
var letters = [...]uint16{
	0, 0, 0o25755, 0o65656, 0o34443, 0o65556, 0o74647, 0o74644, 0o55755, 0o72227,
	0o44447, 0o75557, 0o75744, 0o65655, 0o34216, 0o72222, 0o55557, 0o75757,
}

func lettering(u, v float64) float64 {
	const across, down = 4, 7 // dots, with the space between letters and between lines
	x, y := int(across*u), int(across*v)
	letter := letters[int(chance(x/across, y/down)*float64(len(letters)))]
	x, y = x%across, y%down
	return shadeOf(x < 3 && y < 5 && letter>>(14-3*y-x)&1 == 1)
}

// emblems are the print that is most like a finder pattern: a spot inside a ring. Their
// proportions vary, and a few come close to a real pattern's.
func emblems(u, v float64) float64 {
	column, x := cellOf(u)
	row, y := cellOf(v)
	radius := max(math.Abs(x), math.Abs(y))
	if (column+row)%2 == 0 {
		radius = math.Sqrt(x*x + y*y)
	}
	spot, ring := 0.05+0.15*chance(column, row), 0.24+0.1*chance(row, -column)
	return shadeOf(radius < spot || radius > ring && radius < 0.4)
}

package restore

import (
	"math"
	"slices"

	"fancash-kiosk/scanner/internal/qr/geom"
)

// spectrum is the logarithm of a sample's power at each frequency, with zero in the middle.
type spectrum [sampleSide][sampleSide]float32

const middle = sampleSide / 2

func (s *spectrum) load(f *field) {
	re, im := f.parts()
	for y := range s {
		for x := range s[y] {
			i := (y^middle)*sampleSide + (x ^ middle)
			// A float's bits are near enough to its logarithm.
			s[y][x] = float32(math.Float32bits(re[i]*re[i]+im[i]*im[i]+1e-6)) * (math.Ln2 / (1 << 23))
		}
	}
}

// around returns the mean of the 3x3 frequencies about one.
func (s *spectrum) around(x, y int) (mean float32) {
	for near := y - 1; near <= y+1; near++ {
		mean += s[near][x-1] + s[near][x] + s[near][x+1]
	}
	return mean / 9
}

// maxPeaks allows for two sets of fringes, their sum and difference, and a harmonic of each.
const maxPeaks = 6

// moirePeaks appends the frequencies, in cycles a pixel, that stand far above their
// surroundings. These are the beats between a screen's pixels and the sensor's.
func (s *spectrum) moirePeaks(found []geom.Point) []geom.Point {
	const (
		apart      = 8   // from a peak to its surroundings
		prominence = 2.6 // as a logarithm
		slowest    = 10  // below which the code's own outline makes peaks
	)
	// A beat that is much weaker than the data does no harm.
	data := float32(-1)
	for _, direction := range halfCircle {
		at := direction.Mul(slowest)
		data += s.around(middle+int(at.X), middle+int(at.Y)) / float32(len(halfCircle))
	}
	for y := middle; y < sampleSide-apart-1; y++ {
		for x := apart + 1; x < sampleSide-apart-1 && len(found) < maxPeaks; x++ {
			if s[y][x] < data || s[y][x] < max(s[y][x-apart], s[y][x+apart], s[y-apart][x], s[y+apart][x])+prominence {
				continue
			}
			at, peak := geom.Pt(float64(x-middle), float64(y-middle)), s.around(x, y)
			var ring [8]float32
			highest := true
			for i, d := range [8][2]int{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}} {
				ring[i], highest = s.around(x+apart*d[0], y+apart*d[1]), highest && peak >= s.around(x+d[0], y+d[1])
			}
			slices.Sort(ring[:])
			beat := at.Mul(1.0 / sampleSide)
			if highest && peak > data && at.Len() >= slowest && peak > ring[5]+prominence && !slices.ContainsFunc(found, func(b geom.Point) bool {
				return min(b.Sub(beat).Len(), b.Add(beat).Len()) < peakWidth(b)/2
			}) {
				found = append(found, beat)
			}
		}
	}
	return found
}

// peakWidth is how far a beat's frequency varies across a code, which never faces the camera
// exactly.
func peakWidth(beat geom.Point) float64 { return 0.1*beat.Len() + 0.006 }

// blur is a lens out of focus, which spreads each point over a disc, or a
// movement, which spreads it along a line. Either wipes out certain
// frequencies: rings of them, or parallel lines.
type blur struct {
	along     geom.Point // a movement's direction, of length 1; zero for a disc
	firstZero float64    // the lowest frequency that is wiped out, in cycles a pixel
	depth     float32    // of the trough that it leaves in the spectrum
}

// distance returns what the blur's effect on a frequency depends on.
func (b *blur) distance(f geom.Point) float64 {
	if b.along == (geom.Point{}) {
		return f.Len()
	}
	return math.Abs(f.Dot(b.along))
}

// response returns the blur's gain for a frequency at that distance. A negative gain inverts
// the wave.
func (b *blur) response(distance float64) float64 {
	const firstZeroOfJ1 = 3.8317
	x := distance/b.firstZero + 1e-9
	if b.along == (geom.Point{}) {
		return 2 * math.J1(firstZeroOfJ1*x) / (firstZeroOfJ1 * x)
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// blur returns the blur that leaves the clearest trough.
func (s *spectrum) blur() (blur, bool) {
	const directions = 24
	line := func(angle float64) blur { return s.trough(geom.Pt(math.Cos(angle), math.Sin(angle))) }
	var best blur
	angle := 0.0
	try := func(a float64) {
		if b := line(a); b.clarity() > best.clarity() {
			best, angle = b, a
		}
	}
	for i := range directions {
		try(math.Pi * float64(i) / directions)
	}
	for step := math.Pi / directions / 2; step > 0.01; step /= 2 {
		from := angle
		try(from - step)
		try(from + step)
	}
	if disc := s.trough(geom.Point{}); disc.clarity() > best.clarity() {
		best = disc
	}
	return best, best.depth > 0
}

// explains reports whether every peak could be the modules' own frequency under this blur, and
// not moire. That frequency shows as a peak when the camera's gamma is not the assumed one.
func (b *blur) explains(beats []geom.Point) bool {
	const beyondDoubt = 0.9
	return !slices.ContainsFunc(beats, func(beat geom.Point) bool { return b.depth < beyondDoubt || beat.Len() < 1.4*b.firstZero })
}

// chanceDepth is about the deepest trough in the spectrum of a sharp code.
const chanceDepth = 0.65

// clarity favours a low frequency, since the modules' own shape leaves troughs at a higher one.
func (b *blur) clarity() float64 {
	return max(0, float64(b.depth)-chanceDepth/2) / (b.firstZero*b.firstZero + 1e-9)
}

// trough finds the clearest dip in the spectrum's mean over rings, or over lines across a direction.
func (s *spectrum) trough(along geom.Point) blur {
	const (
		lowest, highest = 11, 60 // the frequencies of blurs from 23 pixels long to 4
		samples         = 48
	)
	var profile [highest*5/4 + 3]float32
	for t := lowest * 3 / 4; t < len(profile); t++ {
		for i := range samples {
			at := halfCircle[i].Mul(float64(t))
			if along != (geom.Point{}) {
				at = along.Mul(float64(t)).Add(geom.Pt(-along.Y, along.X).Mul(float64(i - samples/2)))
			}
			profile[t] += s[int(at.Y+middle+0.5)][int(at.X+middle+0.5)] / samples
		}
	}
	smooth := func(t int) float32 { return (profile[t-1] + 2*profile[t] + profile[t+1]) / 4 }
	dip := func(t, reach int) float32 { return (smooth(t-reach)+smooth(t+reach))/2 - smooth(t) }
	var best blur
	for t := lowest + 1; t <= highest; t++ {
		reach := t / 5
		before, here, after := dip(t-1, reach), dip(t, reach), dip(t+1, reach)
		if here < max(chanceDepth, before, after) {
			continue
		}
		b := blur{along, (float64(t) + float64((after-before)/(2*(2*here-before-after)+1e-9))) / sampleSide, here}
		if b.clarity() > best.clarity() {
			best = b
		}
	}
	return best
}

var halfCircle = func() (directions [48]geom.Point) {
	for i := range directions {
		directions[i].Y, directions[i].X = math.Sincos(math.Pi * float64(i) / float64(len(directions)))
	}
	return directions
}()

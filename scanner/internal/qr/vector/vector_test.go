package vector

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"testing"

	"golang.org/x/sys/unix"
)

// alike runs a seeded case with the assembly and without, at sizes on both sides of every batch's.
func alike[T any](t *testing.T, run func(rng *rand.Rand, size int) T) {
	t.Helper()
	if !accelerated {
		t.Skip("this build or this processor runs no assembly")
	}
	defer func() { accelerated = true }()
	for seed := range uint64(120) {
		size := int(seed)
		if seed >= 100 {
			size *= 6
		}
		accelerated = true
		got := run(rand.New(rand.NewPCG(seed, 1)), size)
		accelerated = false
		if want := run(rand.New(rand.NewPCG(seed, 1)), size); !reflect.DeepEqual(got, want) {
			t.Fatalf("size %d: the assembly gave\n%v\nand the Go\n%v", size, got, want)
		}
	}
}

// fenced returns random pixels that end where memory does, so that reading past them faults.
func fenced(t *testing.T, rng *rand.Rand, count int) []uint8 {
	t.Helper()
	debug.SetPanicOnFault(true)
	page := unix.Getpagesize()
	end := (count/page + 1) * page
	memory, err := unix.Mmap(-1, 0, end+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	if err := unix.Mprotect(memory[end:], unix.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	pix := memory[end-count : end : end]
	for i := range pix {
		pix[i] = uint8(rng.Uint32())
	}
	return pix
}

func floats(rng *rand.Rand, count int, spread float64) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = float32(spread * rng.NormFloat64())
	}
	return values
}

func TestHalveIsTheSameInAssembly(t *testing.T) {
	alike(t, func(rng *rand.Rand, size int) []uint8 {
		out := make([]uint8, size+1)
		Halve(out[:size], fenced(t, rng, 2*size), fenced(t, rng, 2*size))
		return out
	})
}

func TestTransposeIsTheSameInAssembly(t *testing.T) {
	alike(t, func(rng *rand.Rand, size int) []Rank {
		out, rows, stride := make([]Rank, size+1), min(1+rng.IntN(2*Lanes), Lanes), size+rng.IntN(9)
		Transpose(out[:size], fenced(t, rng, (rows-1)*stride+size), stride, rows)
		return out
	})
}

func TestTurnsAreTheSameInAssembly(t *testing.T) {
	type result struct {
		climb  Climb
		turned []uint32
		turns  []Turn
	}
	alike(t, func(rng *rand.Rand, size int) result {
		ranks := make([]Rank, size)
		for lane := range Lanes {
			// From noise to stretches too long for a byte to measure.
			ground, noise := 0, 1+rng.IntN(30)
			for i := range ranks {
				if rng.IntN(1+lane*lane) == 0 {
					ground = rng.IntN(320) - 32
				}
				ranks[i][lane] = uint8(min(max(ground+rng.IntN(noise)-i/100, 0), 0xff))
			}
		}
		r, swing, half := result{turned: make([]uint32, size), turns: make([]Turn, size)}, uint8(rng.IntN(20)), size/2
		r.climb.Turns(r.turned, r.turns, ranks[:half], swing)
		r.climb.Turns(r.turned[half:], r.turns[half:], ranks[half:], swing)
		for i := range size * Lanes {
			if turn, lane := &r.turns[i/Lanes], i%Lanes; r.turned[i/Lanes]>>lane&1 == 0 {
				turn.Grey[lane], turn.Behind[lane] = 0, 0
			}
		}
		return r
	})
}

func TestSampleIsTheSameInAssemblyWhereverThePointsFall(t *testing.T) {
	alike(t, func(rng *rand.Rand, size int) []float32 {
		p := Picture{Width: 2 + rng.IntN(40), Height: 2 + rng.IntN(40)}
		p.Stride = p.Width + rng.IntN(3)
		p.Pix = fenced(t, rng, (p.Height-1)*p.Stride+p.Width)
		greys, us, vs, k := make([]float32, size+1), floats(rng, size+4, 12), floats(rng, size+4, 12), floats(rng, 4, 1)
		for _, wild := range []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e30} {
			us[rng.IntN(len(us))] = float32(wild)
		}
		p.Sample(greys[:size], us, vs, Affine{float32(p.Width) / 2, k[0], k[1], float32(p.Height) / 2, k[2], k[3]})
		return greys
	})
}

func TestFilterIsTheSameInAssembly(t *testing.T) {
	alike(t, func(rng *rand.Rand, size int) []float32 {
		const reach = 20
		var taps []Tap
		for _, weight := range floats(rng, rng.IntN(12), 1) {
			taps = append(taps, Tap{rng.Int32N(2*reach+1) - reach, weight})
		}
		out := floats(rng, size+1, 1)
		Filter(out[:size], floats(rng, size+2*reach, 100), reach, taps)
		return out
	})
}

func TestDotIsTheSameInAssembly(t *testing.T) {
	alike(t, func(rng *rand.Rand, size int) float32 { return Dot(floats(rng, size, 100), floats(rng, size, 1)) })
}

//go:build (amd64 || arm64) && !purego

package vector

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// accelerated is a variable so that a test can compare the assembly with the Go. Every arm64 has NEON.
var accelerated = runtime.GOARCH == "arm64" || cpu.X86.HasAVX2

//go:noescape
func halveAsm(out, upper, lower *uint8, batches int)

//go:noescape
func transposeAsm(out *Rank, pix *uint8, starts *[Lanes]int, batches int)

//go:noescape
func turnsAsm(c *Climb, turned *uint32, turns *Turn, ranks *Rank, count int, swing uint8)

//go:noescape
func sampleAsm(greys, us, vs *float32, pix *uint8, s *sampling, batches int)

//go:noescape
func filterAsm(out, in *float32, origin int, taps *Tap, count, batches int)

//go:noescape
func dotAsm(sums *[2 * Width]float32, a, b *float32, batches int)

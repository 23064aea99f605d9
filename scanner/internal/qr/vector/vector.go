// Package vector holds the reader's innermost loops, and the Budget that limits the work on
// one picture.
//
// Each loop is written in Go, in AVX2 and in NEON, and all three give the same results to the
// last bit. So none may use fused multiply-add; the explicit float32 conversions in the Go
// stop the compiler from using it.
//
// Each exported loop checks its bounds, because the assembly checks none. The build tag purego
// leaves the assembly out.
package vector

// Width is the number of floats that are worked on at once.
const Width = 8

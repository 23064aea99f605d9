// Package vector holds the reader's innermost loops, each three times over: in
// Go, for AVX2 and for NEON. All three give the same results to the last bit.
// That rules out fused multiply-adds, which the float32 conversions in the Go
// forbid the compiler too.
//
// Each exported function checks its bounds, since the assembly checks none.
// The build tag purego leaves the assembly out.
package vector

// Width is the number of floats that are worked on at once.
const Width = 8

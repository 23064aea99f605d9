//go:build !(amd64 || arm64) || purego

package vector

var accelerated = false

const noAssembly = "vector: this build has no assembly"

func halveAsm(_, _, _ *uint8, _ int)                           { panic(noAssembly) }
func transposeAsm(*Rank, *uint8, *[Lanes]int, int)             { panic(noAssembly) }
func turnsAsm(*Climb, *uint32, *Turn, *Rank, int, uint8)       { panic(noAssembly) }
func sampleAsm(_, _, _ *float32, _ *uint8, _ *sampling, _ int) { panic(noAssembly) }
func filterAsm(_, _ *float32, _ int, _ *Tap, _, _ int)         { panic(noAssembly) }
func dotAsm(_ *[2 * Width]float32, _, _ *float32, _ int)       { panic(noAssembly) }

package symbol

import (
	"math"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode/decoder"
)

const formatBits = 15

// FormatModules is the number of modules in both copies of the format.
const FormatModules = 2 * formatBits

// FormatCells returns the cells of both copies of the format information, each from its lowest
// bit. Mirroring the symbol maps these cells onto each other, except for one, which maps to
// the module that is always ink.
func FormatCells(version int) (cells [FormatModules]Cell) {
	size := Size(version)
	corner := [formatBits]Cell{{8, 0}, {8, 1}, {8, 2}, {8, 3}, {8, 4}, {8, 5}, {8, 7}, {8, 8}, {7, 8}, {5, 8}, {4, 8}, {3, 8}, {2, 8}, {1, 8}, {0, 8}}
	for i, cell := range corner {
		cells[i], cells[formatBits+i] = cell, Cell{size - 1 - i, 8}
		if i >= 8 {
			cells[formatBits+i] = Cell{8, size - formatBits + i}
		}
	}
	return cells
}

// format is a symbol's error correction level, mask and mirroring.
type format struct {
	level    decoder.ErrorCorrectionLevel
	mask     *maskTile
	mirrored bool
	// ink is the expected ink at FormatCells, as the camera sees it. It is mirrored for a
	// mirrored symbol.
	ink [FormatModules]float32
}

// maskPeriod is a distance after which every mask repeats.
const maskPeriod = 12

type maskTile [maskPeriod][maskPeriod]uint8

// formats holds all 32, plain and mirrored.
var formats = func() (all [64]format) {
	const generator, scramble = 0x537, 0x5412
	cells := FormatCells(MinVersion)
	for value := range 32 {
		word := withBCH(value, generator, 10) ^ scramble
		info := decoder.FormatInformation_DecodeFormatInformation(uint(word), uint(word))
		plain := format{level: info.GetErrorCorrectionLevel(), mask: newMaskTile(info.GetDataMask())}
		mirror := plain
		mirror.mirrored = true
		for i, cell := range cells {
			plain.ink[i], mirror.ink[i] = inkOf(word>>(i%formatBits)), 1
			for j, other := range cells {
				if other == (Cell{cell.Y, cell.X}) {
					mirror.ink[i] = inkOf(word >> (j % formatBits))
				}
			}
		}
		all[value], all[32+value] = plain, mirror
	}
	return all
}()

func newMaskTile(mask byte) *maskTile {
	bits, err := gozxing.NewSquareBitMatrix(maskPeriod)
	if err != nil {
		panic(err)
	}
	decoder.DataMaskValues[mask].UnmaskBitMatrix(bits, maskPeriod)
	var tile maskTile
	for y := range tile {
		for x := range tile[y] {
			if bits.Get(x, y) {
				tile[y][x] = 1
			}
		}
	}
	return &tile
}

// rankedFormat is a format, and the correlation of its ink with what was seen.
type rankedFormat struct {
	*format
	match float32
}

// likeliestFormats returns the two formats that match ink best. It weighs each module by its
// certainty, so it works even with one copy missing and the other blurred.
func likeliestFormats(ink *[FormatModules]float32) (best [2]rankedFormat) {
	var energy float32
	for _, v := range ink {
		energy += v * v
	}
	scale := float32(1 / math.Sqrt(float64(energy)*FormatModules+1e-9))
	best[0], best[1] = rankedFormat{&formats[0], -1}, rankedFormat{&formats[0], -1}
	for i := range formats {
		next := rankedFormat{format: &formats[i]}
		for j, v := range ink {
			next.match += v * next.ink[j]
		}
		next.match *= scale
		switch {
		case next.match > best[0].match:
			best[0], best[1] = next, best[0]
		case next.match > best[1].match:
			best[1] = next
		}
	}
	return best
}

// FormatMatch returns the correlation of the ink at FormatCells with the nearest valid format.
func FormatMatch(ink *[FormatModules]float32) float64 { return float64(likeliestFormats(ink)[0].match) }

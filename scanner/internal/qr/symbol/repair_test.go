package symbol

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/makiuchi-d/gozxing/common/reedsolomon"
)

func randomBlock(tb testing.TB, rng *rand.Rand, length, parity int) []uint8 {
	tb.Helper()
	words := make([]int, length)
	for i := range length - parity {
		words[i] = rng.IntN(256)
	}
	if err := reedsolomon.NewReedSolomonEncoder(reedsolomon.GenericGF_QR_CODE_FIELD_256).Encode(words, parity); err != nil {
		tb.Fatal(err)
	}
	block := make([]uint8, length)
	for i, word := range words {
		block[i] = uint8(word)
	}
	return block
}

// damaged returns a copy with count codewords changed, and their places.
func damaged(rng *rand.Rand, block []uint8, count int) (out, places []uint8) {
	out = slices.Clone(block)
	for _, place := range rng.Perm(len(block))[:count] {
		out[place] ^= uint8(1 + rng.IntN(255))
		places = append(places, uint8(place))
	}
	return out, places
}

func TestRepairMendsAnyMixOfErrorsAndErasures(t *testing.T) {
	const length, parity, spare = maxBlock, maxParity, 5
	rng := rand.New(rand.NewPCG(1, 1))
	for erasures := range parity - spare + 1 {
		for errors := range (parity-spare-erasures)/2 + 1 {
			want := randomBlock(t, rng, length, parity)
			block, places := damaged(rng, want, erasures+errors)
			syndromes := syndromesOf(block, parity)
			if !repair(block, parity, &syndromes, places[:erasures]) || !bytes.Equal(block, want) {
				t.Errorf("%d erasures and %d errors were not mended", erasures, errors)
			}
		}
	}
}

func TestRepairNeverMakesABlockOutOfNoise(t *testing.T) {
	const length, parity = 26, 7 // the weakest block that there is
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		block, places := damaged(rng, make([]uint8, length), length)
		syndromes := syndromesOf(block, parity)
		for erasures := range parity + 1 {
			if repair(block, parity, &syndromes, places[:erasures]) {
				t.Fatalf("noise was repaired with %d erasures", erasures)
			}
		}
	}
}

func TestEveryVersionFitsTheDecoder(t *testing.T) {
	for version := MinVersion; version <= MaxVersion; version++ {
		layout := LayoutOf(version)
		if got, want := len(layout.path)/8, layout.spec.GetTotalCodewords(); got != want {
			t.Errorf("version %d has room for %d codewords, want %d", version, got, want)
		}
		for i := range formats {
			d := Decoder{layout: layout}
			d.setFormat(&formats[i])
			if longest := d.blocks[len(d.blocks)-1].length; d.parity > maxParity || longest > maxBlock {
				t.Errorf("version %d has blocks of %d with %d parity", version, longest, d.parity)
			}
		}
	}
}

// BenchmarkRepair is the cost of a block that is just past mending, the commonest kind in a hard frame.
func BenchmarkRepair(b *testing.B) {
	const length, parity = 135, 28
	rng := rand.New(rand.NewPCG(1, 1))
	block, _ := damaged(rng, randomBlock(b, rng, length, parity), parity/2+2)
	b.Run("kiosk", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			syndromes := syndromesOf(block, parity)
			repair(block, parity, &syndromes, nil)
		}
	})
	b.Run("gozxing", func(b *testing.B) {
		b.ReportAllocs()
		words, stock := make([]int, length), reedsolomon.NewReedSolomonDecoder(reedsolomon.GenericGF_QR_CODE_FIELD_256)
		for b.Loop() {
			for i, word := range block {
				words[i] = int(word)
			}
			if stock.Decode(words, parity) == nil {
				b.Fatal("the block was mended")
			}
		}
	})
}

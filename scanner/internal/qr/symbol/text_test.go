package symbol

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unicode/utf8"
)

// field is a value and its width in bits.
type field [2]int

func raw(text string) []field {
	fields := []field{{4, 4}, {len(text), 8}}
	for _, b := range []byte(text) {
		fields = append(fields, field{int(b), 8})
	}
	return fields
}

func eci(number int) []field {
	switch {
	case number < 1<<7:
		return []field{{7, 4}, {number, 8}}
	case number < 1<<14:
		return []field{{7, 4}, {2<<14 | number, 16}}
	}
	return []field{{7, 4}, {6<<21 | number, 24}}
}

// parsed returns the text of a version 1 symbol with these segments, or "" if it is refused.
func parsed(segments ...[]field) string {
	var data []byte
	count := 0
	for _, f := range slices.Concat(segments...) {
		for bit := f[1] - 1; bit >= 0; bit, count = bit-1, count+1 {
			if count%8 == 0 {
				data = append(data, 0)
			}
			data[count/8] |= byte(f[0]>>bit&1) << (7 - count%8)
		}
	}
	text, _ := parse(data, LayoutOf(1).spec)
	return text
}

func TestUndeclaredBytesAreNeverGuessedAt(t *testing.T) {
	for bytes, want := range map[string]string{
		"Zo\xc3\xab":   "Zoë",
		"Zo\xeb":       "Zoë",
		"\xb1\xb2\xb3": "±²³", // also three katakana in Shift JIS
		"\xff\xfeab":   "ÿþab",
	} {
		if got := parsed(raw(bytes)); got != want {
			t.Errorf("%q reads as %q, want %q", bytes, got, want)
		}
	}
}

func TestASCIIReadsUnderAnyECI(t *testing.T) {
	wide := []int{25, 33, 34, 35} // UTF-16 and UTF-32
	for number := range 1000 {
		for _, n := range []int{number, 999_999 - number} {
			if got := parsed(eci(n), raw(`{"a":1}`)); got != `{"a":1}` && !slices.Contains(wide, n) {
				t.Errorf("ECI %d: read %q", n, got)
			}
		}
	}
}

func TestEachSegmentReadsInItsOwnModeAndCharacterSet(t *testing.T) {
	for _, c := range []struct {
		want     string
		segments [][]field
	}{
		{"اאĸกẁ", [][]field{eci(8), raw("\xc7"), eci(10), raw("\xe0"), eci(12), raw("\xff"), eci(13), raw("\xa1"), eci(16), raw("\xb8")}},
		{"éЖéé", [][]field{raw("é"), eci(7), raw("\xb6"), eci(899), raw("\xe9"), eci(26), raw("\xc3"), raw("\xa9")}},
		{"ab", [][]field{eci(25), raw("\x00a"), eci(33), raw("b\x00")}},
		{"01234567", [][]field{{{1, 4}, {8, 10}, {12, 10}, {345, 10}, {67, 7}}}},
		{"AC-42", [][]field{{{2, 4}, {5, 9}, {462, 11}, {1849, 11}, {2, 6}}}},
		{"点茗", [][]field{{{8, 4}, {2, 8}, {0xd9f, 13}, {0x1aaa, 13}}}},
		{"啊", [][]field{{{13, 4}, {1, 4}, {1, 8}, {0x3c0, 13}}}},
		{"%1\x1d", [][]field{{{5, 4}, {2, 4}, {4, 9}, {38*45 + 38, 11}, {45 + 38, 11}}}},
		{"part", [][]field{{{3, 4}, {0x01ff, 16}}, raw("part")}},
		{"", [][]field{raw("cut short")[:5]}},
		{"", [][]field{{{1, 4}, {3, 10}, {1000, 10}}}},
		{"", [][]field{raw("no such mode follows"), {{6, 4}}}},
	} {
		if got := parsed(c.segments...); got != c.want {
			t.Errorf("%v reads as %q, want %q", c.segments, got, c.want)
		}
	}
}

func FuzzAnyDataIsRefusedOrIsUTF8(f *testing.F) {
	rng := rand.New(rand.NewPCG(1, 1))
	for mode := range byte(16) {
		data := []byte{mode << 4, 0x20}
		for range 20 {
			data = append(data, byte(rng.Uint32()))
		}
		f.Add(data, mode*5)
	}
	f.Fuzz(func(t *testing.T, data []byte, version uint8) {
		if text, ok := parse(data, LayoutOf(1+int(version)%MaxVersion).spec); ok == (text == "") || !utf8.ValidString(text) {
			t.Errorf("read %q, %v", text, ok)
		}
	})
}

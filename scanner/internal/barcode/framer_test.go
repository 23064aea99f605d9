package barcode

import (
	"slices"
	"strings"
	"testing"
)

func TestBytesAreCutIntoScans(t *testing.T) {
	long := strings.Repeat("x", maxScan)
	for _, c := range []struct {
		name  string
		input string // | is a tenth of a second of silence
		want  []string
	}{
		{"each terminator", "a\rb\nc\td\r\ne|", []string{"a", "b", "c", "d", "e"}},
		{"no terminator yet", "abc", nil},
		{"blanks", "\r\n \r\x00||", nil},
		{"prefixes", "]Q1{}\r\\000026{}\r", []string{"]Q1{}", `\000026{}`}},
		{"pretty JSON", "{\n\t\"a\": {\r\n}\n}\nb\n", []string{"{\n\t\"a\": {\r\n}\n}", "b"}},
		{"braces in strings", "{\"a\": \"\\\"}\\\\\",\n\"b\": \"{\"}\n", []string{"{\"a\": \"\\\"}\\\\\",\n\"b\": \"{\"}"}},
		{"a quote outside JSON", "12\" pizza}\r{\n}\r", []string{`12" pizza}`, "{\n}"}},
		{"a hesitation inside JSON", "{\"a\":|||1|||}|", []string{`{"a":1}`}},
		{"JSON that is cut off", "{\"a|||||b\r", []string{`{"a`, "b"}},
		{"too long", long + "yy\rzz|a\r", []string{long, "a"}},
	} {
		// A port may deliver any number of bytes at a time.
		for _, size := range []int{1, 1024} {
			var f framer
			var got []string
			for i, burst := range strings.Split(c.input, "|") {
				if i > 0 {
					got = append(got, f.recordSilence(pause)...)
				}
				for chunk := range slices.Chunk([]byte(burst), size) {
					got = append(got, f.write(chunk)...)
				}
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("%s, by %d: got %.40q, want %.40q", c.name, size, got, c.want)
			}
		}
	}
}

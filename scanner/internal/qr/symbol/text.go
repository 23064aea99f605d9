package symbol

import (
	"bytes"
	"unicode/utf8"

	"github.com/makiuchi-d/gozxing/common"
	"github.com/makiuchi-d/gozxing/qrcode/decoder"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
)

// stream reads a symbol's data, which is segments of several modes. gozxing's
// parser gives up on a character set that it does not know, even for ASCII.
type stream struct {
	bits *common.BitSource
	bad  bool

	text []byte
	// pending is bytes in charset. They are converted together, since a character may straddle two segments.
	pending []byte
	charset encoding.Encoding // nil if none that we know is declared
	gs1     bool              // a % among alphanumerics is a field separator
}

// parse returns the text of a symbol's data.
func parse(data []byte, spec *decoder.Version) (string, bool) {
	const modeBits = 4
	s := stream{bits: common.NewBitSource(data), pending: make([]byte, 0, len(data))}
	for !s.bad && s.bits.Available() >= modeBits {
		mode, err := decoder.ModeForBits(s.readBits(modeBits))
		if err != nil {
			return "", false
		}
		if mode == decoder.Mode_TERMINATOR {
			break
		}
		s.readSegment(mode, spec)
	}
	s.flush()
	// A block of zeros is valid, so stripes that match a mask read as the empty text.
	if s.bad || len(s.text) == 0 {
		return "", false
	}
	return string(s.text), true
}

func (s *stream) readBits(count int) int {
	value, err := s.bits.ReadBits(count)
	s.bad = s.bad || err != nil
	return value
}

func (s *stream) readSegment(mode *decoder.Mode, spec *decoder.Version) {
	const alphanumerics = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:"
	count := func() int { return s.readBits(mode.GetCharacterCountBits(spec)) }
	if mode != decoder.Mode_BYTE {
		s.flush()
	}
	switch mode {
	case decoder.Mode_BYTE:
		for n := count(); n > 0 && !s.bad; n-- {
			s.pending = append(s.pending, byte(s.readBits(8)))
		}
	case decoder.Mode_NUMERIC:
		s.text = append(s.text, s.readPacked(count(), alphanumerics[:10], 4, 7, 10)...)
	case decoder.Mode_ALPHANUMERIC:
		text := s.readPacked(count(), alphanumerics, 6, 11)
		if s.gs1 {
			fields := bytes.Split(text, []byte("%%"))
			for i := range fields {
				fields[i] = bytes.ReplaceAll(fields[i], []byte("%"), []byte{0x1d})
			}
			text = bytes.Join(fields, []byte("%"))
		}
		s.text = append(s.text, text...)
	case decoder.Mode_KANJI:
		s.readDoubleBytes(count(), japanese.ShiftJIS, 0xc0, 0x1f00, 0x8140, 0xc140)
	case decoder.Mode_HANZI:
		const gb2312 = 1
		s.bad = s.readBits(4) != gb2312
		s.readDoubleBytes(count(), simplifiedchinese.GB18030, 0x60, 0xa00, 0xa1a1, 0xa6a1)
	case decoder.Mode_ECI:
		s.charset = charsets[s.readECI()]
	case decoder.Mode_STRUCTURED_APPEND:
		s.readBits(16) // its place among the parts, and their parity
	case decoder.Mode_FNC1_SECOND_POSITION:
		s.readBits(8) // the application's number
		s.gs1 = true
	case decoder.Mode_FNC1_FIRST_POSITION:
		s.gs1 = true
	}
}

// readPacked reads characters that are stored in groups, as digits of one number. widths are the bits of a group of each size.
func (s *stream) readPacked(count int, alphabet string, widths ...int) []byte {
	text := make([]byte, count)
	for rest := text; len(rest) > 0 && !s.bad; {
		size := min(len(rest), len(widths))
		value := s.readBits(widths[size-1])
		for i := size - 1; i >= 0; i-- {
			rest[i], value = alphabet[value%len(alphabet)], value/len(alphabet)
		}
		s.bad, rest = s.bad || value != 0, rest[size:]
	}
	return text
}

// readDoubleBytes reads count characters of 13 bits. Each is an index into a double-byte
// character set with rows of perRow characters. Codes below split are offset by low, and the
// others by high.
func (s *stream) readDoubleBytes(count int, set encoding.Encoding, perRow, split, low, high int) {
	var raw []byte
	for ; count > 0 && !s.bad; count-- {
		value := s.readBits(13)
		value = value/perRow<<8 | value%perRow
		if value < split {
			value += low
		} else {
			value += high
		}
		raw = append(raw, byte(value>>8), byte(value))
	}
	s.convert(raw, set)
}

// readECI reads an ECI's number, of one to three bytes.
func (s *stream) readECI() int {
	for width := 7; width <= 21; width += 7 {
		longer := s.readBits(1)
		if longer == 0 {
			return s.readBits(width)
		}
	}
	s.bad = true
	return 0
}

// flush converts the pending bytes. With no character set, they are UTF-8 if
// they are valid as such, and otherwise in the standard's default.
func (s *stream) flush() {
	switch {
	case s.charset != nil:
		s.convert(s.pending, s.charset)
	case utf8.Valid(s.pending):
		s.text = append(s.text, s.pending...)
	default:
		s.convert(s.pending, charsets[latin1])
	}
	s.pending = s.pending[:0]
}

func (s *stream) convert(raw []byte, set encoding.Encoding) {
	text, err := set.NewDecoder().Bytes(raw)
	s.text, s.bad = append(s.text, text...), s.bad || err != nil
}

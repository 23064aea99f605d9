package symbol

import (
	"unicode/utf8"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode/decoder"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// parse returns the text of a symbol's data. Bytes that declare no character
// set are UTF-8 if they are valid as such, and otherwise ISO 8859-1, the
// standard's default. Left to itself, gozxing would guess.
func parse(data []byte, spec *decoder.Version, level decoder.ErrorCorrectionLevel) (string, bool) {
	for _, charset := range [...]encoding.Encoding{encoding.Nop, charmap.ISO8859_1} {
		hints := map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_CHARACTER_SET: charset}
		result, err := decoder.DecodedBitStreamParser_Decode(data, spec, level, hints)
		if err != nil {
			break
		}
		// A block of zeros is valid, so stripes that match a mask read as the empty text.
		if text := result.GetText(); text != "" && utf8.ValidString(text) {
			return text, true
		}
	}
	return "", false
}

package aim

import (
	"image/png"
	"io"
	"strings"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
)

// WriteTestCode writes a PNG of a code as dense as the densest FanCash code. The code cannot
// be used to pay.
func WriteTestCode(w io.Writer) error {
	const quietZone, pixelsAModule, bytes = 4, 8, 900
	text := strings.Repeat("fancash-kiosk aim: a test code. ", bytes)[:bytes]
	side := (densest + 2*quietZone) * pixelsAModule
	code, err := qrcode.NewQRCodeWriter().Encode(text, gozxing.BarcodeFormat_QR_CODE, side, side,
		map[gozxing.EncodeHintType]any{gozxing.EncodeHintType_ERROR_CORRECTION: "M"})
	if err != nil {
		return err
	}
	return png.Encode(w, code)
}

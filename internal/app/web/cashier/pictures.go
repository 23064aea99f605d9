package cashier

import (
	"fmt"
	"image/png"
	"net/http"
	"strings"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"fancash-kiosk/internal/app/web/rest"
)

// preview sends what the camera sees, which the scanner has made unreadable.
// Like every reply it is marked no-store.
func (s *Server) preview(w http.ResponseWriter, _ *http.Request) error {
	picture := s.Scanner.Preview()
	if picture == nil {
		return rest.NoContent(w)
	}
	w.Header().Set("Content-Type", "image/png")
	// Setting up a compressor would cost more than sending these few kilobytes.
	encoder := png.Encoder{CompressionLevel: png.NoCompression}
	_ = encoder.Encode(w, picture) // the client has gone
	return nil
}

// signInCode draws the sign-in link as a QR code, one unit to a module.
func (s *Server) signInCode(w http.ResponseWriter, _ *http.Request) error {
	modules, err := qrcode.NewQRCodeWriter().EncodeWithoutHint(s.SignInLink, gozxing.BarcodeFormat_QR_CODE, 0, 0)
	if err != nil {
		return fmt.Errorf("draw the sign-in link: %w", err)
	}
	var dark strings.Builder
	side := modules.GetWidth()
	for y := range side {
		for x := range side {
			if modules.Get(x, y) {
				fmt.Fprintf(&dark, "M%d %dh1v1h-1z", x, y)
			}
		}
	}
	w.Header().Set("Content-Type", "image/svg+xml")
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[1]d" shape-rendering="crispEdges">`+
		`<rect width="%[1]d" height="%[1]d" fill="#fff"/><path d="%s"/></svg>`, side, dark.String())
	return nil
}

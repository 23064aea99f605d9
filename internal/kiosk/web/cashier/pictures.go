package cashier

import (
	"image/png"
	"net/http"

	"fancash-kiosk/internal/shared/web/assets"
	"fancash-kiosk/internal/shared/web/rest"
)

// preview sends what the camera sees, with any code in it made unreadable by the scanner.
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

func (s *Server) signInCode(w http.ResponseWriter, _ *http.Request) error {
	return assets.WriteCode(w, s.SignInLink())
}

package assets

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"fancash-kiosk/internal/shared/web/rest"
)

// receiptCodeFile is drawn for each request. It is the QR code of the query parameter "sale".
const receiptCodeFile = "receipt-code.svg"

const maxSaleID = 64

func serveReceiptCode(w http.ResponseWriter, r *http.Request) error {
	id := r.URL.Query().Get("sale")
	if id == "" || len(id) > maxSaleID {
		return rest.BadRequest("sale must be a sale's id, of up to %d characters.", maxSaleID)
	}
	return WriteCode(w, id)
}

// WriteCode answers with a QR code of the text as SVG, one unit to a module.
func WriteCode(w http.ResponseWriter, text string) error {
	modules, err := qrcode.NewQRCodeWriter().EncodeWithoutHint(text, gozxing.BarcodeFormat_QR_CODE, 0, 0)
	if err != nil {
		return fmt.Errorf("draw a QR code: %w", err)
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
	w.Header().Set("Content-Type", assetTypes[".svg"])
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]d %[1]d" shape-rendering="crispEdges">`+
		`<rect width="%[1]d" height="%[1]d" fill="#fff"/><path d="%s"/></svg>`, side, dark.String())
	return nil
}

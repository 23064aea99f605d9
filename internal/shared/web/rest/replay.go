package rest

import (
	"net/http"

	"fancash-kiosk/internal/core/sale"
)

// MarkReplay tells the client if its request had been carried out before, and so changed nothing.
func MarkReplay(w http.ResponseWriter, answer *sale.Sale) {
	if answer.Replayed {
		w.Header().Set("Idempotent-Replayed", "true")
	}
}

package sandbox

import (
	"encoding/json"
	"io"
	"net/http"
	"time"

	"fancash-kiosk/redeem"
)

// control lets a script drive the server; cmd/fancash-sandbox lists the routes.
func (s *Server) control(w http.ResponseWriter, r *http.Request) {
	switch r.Method + " " + r.URL.Path {
	case "POST /sandbox/customers":
		balance, err := redeem.ParseBalance(r.FormValue("balance"))
		if err != nil {
			http.Error(w, "give a balance, as in ?balance=50.00", http.StatusBadRequest)
			return
		}
		_, _ = io.WriteString(w, s.Code(s.AddCustomer(balance)))
	case "POST /sandbox/down":
		s.SetOutage(LoseRequest)
	case "POST /sandbox/up":
		s.SetOutage(NoFault)
	case "POST /sandbox/slow":
		by, err := time.ParseDuration(r.FormValue("by"))
		if err != nil {
			http.Error(w, "give a call and a delay, as in ?call=capture&by=24s", http.StatusBadRequest)
			return
		}
		s.slowNext(r.FormValue("call"), by)
	case "GET /sandbox/ledger":
		_ = json.NewEncoder(w).Encode(s.Ledger().Totals())
	default:
		http.NotFound(w, r)
	}
}

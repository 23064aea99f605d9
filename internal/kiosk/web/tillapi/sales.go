package tillapi

import (
	"net/http"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// defaultSaleWait is how long a request without the wait parameter waits for the sale's outcome.
const defaultSaleWait = 30 * time.Second

type saleRequest struct {
	Amount       string  `json:"amount"`
	OrderID      string  `json:"order_id"`
	Cashier      string  `json:"cashier"`
	AllowPartial *bool   `json:"allow_partial"`
	Code         *string `json:"code"`
	ScanID       *string `json:"scan_id"`
	FreshScan    bool    `json:"fresh_scan"`
}

func (s *Server) createSale(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[saleRequest](w, r)
	if err != nil {
		return err
	}
	amount, err := redeem.ParseAmount(body.Amount)
	if err != nil {
		return err
	}
	ctx, done, err := s.Limits.WaitFor(r, defaultSaleWait)
	if err != nil {
		return err
	}
	defer done()
	sale, err := s.Kiosk.Sell(redeem.Request{
		Key: r.Header.Get("Idempotency-Key"), Amount: amount, OrderID: body.OrderID, Cashier: body.Cashier,
		AllowPartial: body.AllowPartial == nil || *body.AllowPartial, Code: redeem.Secret(orEmpty(body.Code)),
		ScanID: orEmpty(body.ScanID), FreshScan: body.FreshScan, FailedRead: isEmpty(body.Code) || isEmpty(body.ScanID),
	})
	if err == nil {
		rest.MarkReplay(w, &sale)
		sale, err = s.Kiosk.Await(ctx, sale.ID, decided)
	}
	if err != nil {
		return err
	}
	status := http.StatusOK
	if sale.Outcome == redeem.Waiting {
		status = http.StatusAccepted
	}
	w.Header().Set("Location", "/v1/sales/"+string(sale.ID))
	return rest.WriteJSON(w, status, books.Show(&sale))
}

// isEmpty reports a field that the till sent with nothing in it. One that is null or absent was not sent.
func isEmpty(field *string) bool { return field != nil && *field == "" }

func orEmpty(field *string) string {
	if field == nil {
		return ""
	}
	return *field
}

func decided(sale *redeem.Sale) bool { return sale.Outcome != redeem.Waiting }

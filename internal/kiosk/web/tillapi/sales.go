package tillapi

import (
	"context"
	"net/http"
	"time"

	"fancash-kiosk/internal/base/caller"
	"fancash-kiosk/internal/core/sale"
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
	till := caller.Till(ctx)
	sale, err := s.Kiosk.Sell(redeem.Request{
		Till: till,
		Key:  r.Header.Get("Idempotency-Key"), Amount: amount, OrderID: body.OrderID, Cashier: body.Cashier,
		AllowPartial: body.AllowPartial == nil || *body.AllowPartial, Code: redeem.Secret(orEmpty(body.Code)),
		ScanID: orEmpty(body.ScanID), FreshScan: body.FreshScan, FailedRead: isEmpty(body.Code) || isEmpty(body.ScanID),
	})
	if err != nil {
		return err
	}
	rest.MarkReplay(w, &sale)
	if till != "" && !sale.Replayed && waitsForScan(&sale) {
		go s.cancelOnRemoval(sale.ID, rest.BearerToken(r))
	}
	sale, err = s.awaitOutcome(ctx, sale.ID)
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

// awaitOutcome returns the sale once it has its outcome, or as it is when ctx ends. If ctx ends
// because the sale's till was removed, it cancels the sale, since no till would book the payment.
func (s *Server) awaitOutcome(ctx context.Context, id redeem.SaleID) (redeem.Sale, error) {
	sold, err := s.Kiosk.Await(ctx, id, decided)
	if err != nil || decided(&sold) || !wasRemoved(ctx) {
		return sold, err
	}
	return s.Hub.AmendOwn(id, sale.OnlyWhileWaiting(sale.Cancel("till remove", s.Config().Sale.CancelWindow), sale.ErrAlreadyDone))
}

// cancelOnRemoval watches a waiting sale, also while its till has no request open. It returns
// once the sale has an outcome, which every sale gets in time or when the kiosk stops.
func (s *Server) cancelOnRemoval(id redeem.SaleID, token redeem.Secret) {
	ctx, stop := s.untilRemoved(context.Background(), token)
	defer stop()
	_, _ = s.awaitOutcome(ctx, id) // the status reports a journal that cannot be written
}

func waitsForScan(sale *redeem.Sale) bool {
	return sale.Outcome == redeem.Waiting && sale.Customer == ""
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

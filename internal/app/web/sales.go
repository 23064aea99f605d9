package web

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/redeem"
)

// How long each kind of request waits if it does not say.
const (
	defaultSaleWait  = 30 * time.Second
	defaultAmendWait = 5 * time.Second
	defaultSyncWait  = 30 * time.Second
)

// unnamedActor stands in a history where the till names nobody.
const unnamedActor = "till"

type saleRequest struct {
	Amount       string `json:"amount"`
	OrderID      string `json:"order_id"`
	Cashier      string `json:"cashier"`
	AllowPartial *bool  `json:"allow_partial"`
	Code         string `json:"code"`
}

func (s *Server) createSale(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[saleRequest](w, r)
	if err != nil {
		return err
	}
	amount, err := redeem.ParseAmount(body.Amount)
	if err != nil {
		return err
	}
	ctx, done, err := s.waitFor(r, defaultSaleWait)
	if err != nil {
		return err
	}
	defer done()
	sale, err := s.Kiosk.Sell(redeem.Request{
		Key: r.Header.Get("Idempotency-Key"), Amount: amount, OrderID: body.OrderID, Cashier: body.Cashier,
		AllowPartial: body.AllowPartial == nil || *body.AllowPartial, Code: redeem.Secret(body.Code),
	})
	if err == nil {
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
	return writeJSON(w, status, books.Show(&sale))
}

func decided(sale *redeem.Sale) bool { return sale.Outcome != redeem.Waiting }

func saleID(r *http.Request) redeem.SaleID { return redeem.SaleID(r.PathValue("id")) }

func (s *Server) getSale(w http.ResponseWriter, r *http.Request) error {
	ctx, done, err := s.waitFor(r, 0)
	if err != nil {
		return err
	}
	defer done()
	var sale redeem.Sale
	if s.Kiosk != nil {
		sale, err = s.Kiosk.Await(ctx, saleID(r), decided)
	} else {
		sale, err = s.Journal.Sale(saleID(r))
	}
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, books.Show(&sale))
}

// amend applies a change, and answers once the money has followed it, the
// link proves down or the wait is over.
func (s *Server) amend(w http.ResponseWriter, r *http.Request, apply func(ctx context.Context) (redeem.Sale, error)) error {
	ctx, done, err := s.waitFor(r, defaultAmendWait)
	if err != nil {
		return err
	}
	defer done()
	sale, err := apply(ctx)
	if err == nil {
		sale, err = s.Kiosk.Await(ctx, sale.ID, s.settledForNow)
	}
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, books.Show(&sale))
}

func (s *Server) settledForNow(sale *redeem.Sale) bool {
	return sale.Settled() || sale.Outcome == redeem.Waiting || s.Kiosk.Link().State == redeem.LinkDown
}

// ByRequest is the body of a cancellation and of a sync.
type ByRequest struct {
	By string `json:"by,omitempty"`
}

func (s *Server) cancel(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[ByRequest](w, r)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(context.Context) (redeem.Sale, error) {
		return s.Kiosk.Cancel(saleID(r), cmp.Or(actor(r, body.By), unnamedActor))
	})
}

// RefundRequest is the body of a refund.
type RefundRequest struct {
	Amount string `json:"amount"`
	Reason string `json:"reason,omitempty"`
	By     string `json:"by,omitempty"`
}

func (s *Server) refund(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[RefundRequest](w, r)
	if err != nil {
		return err
	}
	amount, err := redeem.ParseAmount(body.Amount)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(ctx context.Context) (redeem.Sale, error) {
		// The capture of a sale just approved may still be on its way.
		refundable := func(sale *redeem.Sale) bool { return sale.Captured() > 0 || s.settledForNow(sale) }
		if _, err := s.Kiosk.Await(ctx, saleID(r), refundable); err != nil {
			return redeem.Sale{}, err
		}
		return s.Kiosk.Refund(saleID(r), redeem.RefundRequest{
			Key: r.Header.Get("Idempotency-Key"), Amount: amount, Reason: body.Reason, By: cmp.Or(actor(r, body.By), unnamedActor),
		})
	})
}

// ResolveRequest is the body of a resolution.
type ResolveRequest struct {
	By        string         `json:"by,omitempty"`
	Note      string         `json:"note"`
	Finding   redeem.Finding `json:"finding,omitempty"`
	CaptureID string         `json:"capture_id,omitempty"`
}

func (s *Server) resolve(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[ResolveRequest](w, r)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(context.Context) (redeem.Sale, error) {
		return s.Kiosk.Resolve(saleID(r), redeem.Resolution{By: actor(r, body.By), Note: body.Note, Finding: body.Finding, CaptureID: body.CaptureID})
	})
}

func (s *Server) sync(w http.ResponseWriter, r *http.Request) error {
	body, err := readJSON[ByRequest](w, r)
	if err != nil {
		return err
	}
	ctx, done, err := s.waitFor(r, defaultSyncWait)
	if err != nil {
		return err
	}
	defer done()
	if err := s.Kiosk.Sync(ctx, actor(r, body.By)); err != nil {
		return err
	}
	return s.status(w, r)
}

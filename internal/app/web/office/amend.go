package office

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/web/rest"
	"fancash-kiosk/redeem"
)

// defaultAmendWait is how long a change waits for the money if it does not say.
const defaultAmendWait = 5 * time.Second

// unnamedActor stands in a history where the till names nobody.
const unnamedActor = "till"

func (s *Server) getSale(w http.ResponseWriter, r *http.Request) error {
	ctx, done, err := s.Limits.WaitFor(r, 0)
	if err != nil {
		return err
	}
	defer done()
	sale, err := s.Books.Await(ctx, rest.SaleID(r), func(sale *redeem.Sale) bool { return sale.Outcome != redeem.Waiting })
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, books.Show(&sale))
}

// amend applies a change, and answers once the money has followed it, the
// link proves down or the wait is over.
func (s *Server) amend(w http.ResponseWriter, r *http.Request, apply func(ctx context.Context) (redeem.Sale, error)) error {
	ctx, done, err := s.Limits.WaitFor(r, defaultAmendWait)
	if err != nil {
		return err
	}
	defer done()
	sale, err := apply(ctx)
	if err == nil {
		sale, err = s.Books.Await(ctx, sale.ID, s.settledForNow)
	}
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, books.Show(&sale))
}

func (s *Server) settledForNow(sale *redeem.Sale) bool {
	return sale.Settled() || sale.Outcome == redeem.Waiting || s.Amender.Offline()
}

// ByRequest is the body of a cancellation and of a sync.
type ByRequest struct {
	By string `json:"by,omitempty"`
}

func (s *Server) cancel(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[ByRequest](w, r)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(ctx context.Context) (redeem.Sale, error) {
		return s.Amender.Cancel(ctx, rest.SaleID(r), cmp.Or(rest.Actor(r, body.By), unnamedActor))
	})
}

// RefundRequest is the body of a refund.
type RefundRequest struct {
	Amount string `json:"amount"`
	Reason string `json:"reason,omitempty"`
	By     string `json:"by,omitempty"`
}

func (s *Server) refund(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[RefundRequest](w, r)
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
		if _, err := s.Books.Await(ctx, rest.SaleID(r), refundable); err != nil {
			return redeem.Sale{}, err
		}
		return s.Amender.Refund(ctx, rest.SaleID(r), redeem.RefundRequest{
			Key: r.Header.Get("Idempotency-Key"), Amount: amount, Reason: body.Reason, By: cmp.Or(rest.Actor(r, body.By), unnamedActor),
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
	body, err := rest.ReadJSON[ResolveRequest](w, r)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(ctx context.Context) (redeem.Sale, error) {
		return s.Amender.Resolve(ctx, rest.SaleID(r), redeem.Resolution{By: rest.Actor(r, body.By), Note: body.Note, Finding: body.Finding, CaptureID: body.CaptureID})
	})
}

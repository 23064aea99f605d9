package booksapi

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

// defaultAmendWait is how long a change waits for the money to move, unless the request sets a wait.
const defaultAmendWait = 5 * time.Second

// unnamedActor is recorded in a sale's history when the request names nobody.
const unnamedActor = "till"

func (s *Server) getSale(w http.ResponseWriter, r *http.Request) error {
	ctx, done, err := s.Limits.WaitFor(r, 0)
	if err != nil {
		return err
	}
	defer done()
	sold, err := s.Books.Await(ctx, rest.SaleID(r), func(sold *sale.Sale) bool { return sold.Outcome != sale.Waiting })
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, books.Show(&sold))
}

// amend applies a change, and answers once the money has moved, Fanatics is
// found to be out of reach, or the wait is over.
func (s *Server) amend(w http.ResponseWriter, r *http.Request, apply func(ctx context.Context) (sale.Sale, error)) error {
	ctx, done, err := s.Limits.WaitFor(r, defaultAmendWait)
	if err != nil {
		return err
	}
	defer done()
	sold, err := apply(ctx)
	if err == nil {
		rest.MarkReplay(w, &sold)
		sold, err = s.Books.Await(ctx, sold.ID, s.nothingToWaitFor)
	}
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, books.Show(&sold))
}

func (s *Server) nothingToWaitFor(sold *sale.Sale) bool {
	return sold.Settlement() != sale.SettlementPending || sold.Outcome == sale.Waiting || s.Amender.Offline()
}

// ByRequest is the body of a request that only says who asks.
type ByRequest struct {
	By string `json:"by,omitempty"`
}

// AmendRequest is the body of a cancellation or a retry.
type AmendRequest struct {
	By       string        `json:"by,omitempty"`
	Revision sale.Revision `json:"revision,omitempty"` // of the sale as the person saw it
}

func (s *Server) cancel(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[AmendRequest](w, r)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(ctx context.Context) (sale.Sale, error) {
		cancel := sale.Cancel(cmp.Or(rest.Actor(r, body.By), unnamedActor), s.CancelWindow)
		return s.Amender.Amend(ctx, rest.SaleID(r), sale.IfUnchanged(body.Revision, cancel))
	})
}

func (s *Server) retry(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[AmendRequest](w, r)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(ctx context.Context) (sale.Sale, error) {
		return s.Amender.Amend(ctx, rest.SaleID(r), sale.RetryIfUnchanged(body.Revision, cmp.Or(rest.Actor(r, body.By), unnamedActor)))
	})
}

// RefundRequest is the body of a refund.
type RefundRequest struct {
	Amount   string        `json:"amount"`
	Reason   string        `json:"reason,omitempty"`
	By       string        `json:"by,omitempty"`
	Revision sale.Revision `json:"revision,omitempty"`
}

func (s *Server) refund(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[RefundRequest](w, r)
	if err != nil {
		return err
	}
	amount, err := sale.ParseAmount(body.Amount)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(ctx context.Context) (sale.Sale, error) {
		// The capture of a sale just approved may still be on its way.
		refundable := func(sold *sale.Sale) bool { return sold.Captured() > 0 || s.nothingToWaitFor(sold) }
		if _, err := s.Books.Await(ctx, rest.SaleID(r), refundable); err != nil {
			return sale.Sale{}, err
		}
		return s.Amender.RefundIfUnchanged(ctx, rest.SaleID(r), body.Revision, sale.RefundRequest{
			Key: r.Header.Get("Idempotency-Key"), Amount: amount, Reason: body.Reason, By: cmp.Or(rest.Actor(r, body.By), unnamedActor),
		})
	})
}

// ResolveRequest is the body of a resolution.
type ResolveRequest struct {
	By        string        `json:"by,omitempty"`
	Note      string        `json:"note"`
	Finding   sale.Finding  `json:"finding,omitempty"`
	CaptureID string        `json:"capture_id,omitempty"`
	Revision  sale.Revision `json:"revision,omitempty"`
}

func (s *Server) resolve(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[ResolveRequest](w, r)
	if err != nil {
		return err
	}
	return s.amend(w, r, func(ctx context.Context) (sale.Sale, error) {
		resolution := sale.Resolution{By: rest.Actor(r, body.By), Note: body.Note, Finding: body.Finding, CaptureID: body.CaptureID}
		return s.Amender.Amend(ctx, rest.SaleID(r), sale.ResolveIfUnchanged(body.Revision, resolution))
	})
}

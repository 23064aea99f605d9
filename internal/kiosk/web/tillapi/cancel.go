package tillapi

import (
	"cmp"
	"net/http"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// defaultCancelWait is how long a cancellation waits for the money to go back, unless the request sets a wait.
const defaultCancelWait = 5 * time.Second

// cancelByKey answers with a sale that has no id if the key has made none.
func (s *Server) cancelByKey(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[booksapi.ByRequest](w, r)
	if err != nil {
		return err
	}
	ctx, done, err := s.Limits.WaitFor(r, defaultCancelWait)
	if err != nil {
		return err
	}
	defer done()
	sale, err := s.Kiosk.CancelByKey(r.Header.Get("Idempotency-Key"), cmp.Or(rest.Actor(r, body.By), "till"))
	if err != nil {
		return err
	}
	rest.MarkReplay(w, &sale)
	if sale.ID != "" {
		sale, err = s.Kiosk.Await(ctx, sale.ID, s.nothingToWaitFor)
		if err != nil {
			return err
		}
	}
	return rest.WriteJSON(w, http.StatusOK, books.Show(&sale))
}

func (s *Server) nothingToWaitFor(sale *redeem.Sale) bool {
	return sale.Settlement() != redeem.SettlementPending || s.Kiosk.Link().State == redeem.LinkDown || s.Hub.Away()
}

package tillapi

import (
	"net/http"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/rest"
)

// defaultSyncWait is how long a sync without the wait parameter waits.
const defaultSyncWait = 30 * time.Second

func (s *Server) status(w http.ResponseWriter, _ *http.Request) error {
	return rest.WriteJSON(w, http.StatusOK, s.Status())
}

func (s *Server) healthz(w http.ResponseWriter, _ *http.Request) error {
	if s.Stalled() {
		return sale.Because(sale.ReasonStalled)
	}
	return rest.WriteJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}

func (s *Server) events(w http.ResponseWriter, r *http.Request) error {
	return rest.Stream(s.Limits, w, r, "status", s.Status, s.Changes)
}

func (s *Server) sync(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[booksapi.ByRequest](w, r)
	if err != nil {
		return err
	}
	ctx, done, err := s.Limits.WaitFor(r, defaultSyncWait)
	if err != nil {
		return err
	}
	defer done()
	if err := s.Kiosk.Sync(ctx, rest.Actor(r, body.By)); err != nil {
		return err
	}
	return s.status(w, r)
}

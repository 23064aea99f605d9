package tillapi

import (
	"net/http"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/rest"
)

func (s *Server) snapshot(w http.ResponseWriter, _ *http.Request) error {
	return s.Limits.Download(w, "application/octet-stream", "journal.db", s.Journal.Snapshot)
}

// verify answers with the number of sales, once every record has been checked.
func (s *Server) verify(w http.ResponseWriter, r *http.Request) error {
	sales, err := s.Journal.Verify(r.Context())
	if err != nil {
		return sale.Saying(sale.ReasonJournalDamaged, "%v", err)
	}
	return rest.WriteJSON(w, http.StatusOK, sales)
}

// adopt answers with the machine or lane that the journal came from. The answer is empty if the journal was this lane's already.
func (s *Server) adopt(w http.ResponseWriter, r *http.Request) error {
	from, _ := s.Journal.Foreign()
	if err := s.Journal.Adopt(); err != nil { // this step also works while the daemon is stopped
		return err
	}
	s.Kiosk.Adopt()
	if err := s.Hub.Adopt(r.Context()); err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, from)
}

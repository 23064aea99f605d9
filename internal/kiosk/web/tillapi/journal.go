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

// adopt answers with where the journal had come from, which is empty if it had not.
func (s *Server) adopt(w http.ResponseWriter, _ *http.Request) error {
	from, _ := s.Journal.Foreign()
	if err := s.Journal.Adopt(); err != nil { // as it does without a running kiosk
		return err
	}
	s.Kiosk.Adopt()
	return rest.WriteJSON(w, http.StatusOK, from)
}

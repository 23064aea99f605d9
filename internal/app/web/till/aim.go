package till

import (
	"net/http"

	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/app/web/rest"
)

func (s *Server) aim(w http.ResponseWriter, _ *http.Request) error {
	if s.Scanner == nil {
		return rest.WriteJSON(w, http.StatusOK, health.Aim{Camera: s.Status().Camera})
	}
	return rest.WriteJSON(w, http.StatusOK, health.AimOf(s.Scanner))
}

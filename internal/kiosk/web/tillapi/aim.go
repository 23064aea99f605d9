package tillapi

import (
	"net/http"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/web/rest"
)

func (s *Server) aim(w http.ResponseWriter, _ *http.Request) error {
	if s.Scanner == nil {
		return rest.WriteJSON(w, http.StatusOK, health.Aim{Camera: s.Status().Camera})
	}
	return rest.WriteJSON(w, http.StatusOK, health.AimOf(s.Scanner))
}

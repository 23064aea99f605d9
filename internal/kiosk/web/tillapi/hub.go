package tillapi

import (
	"net/http"

	"fancash-kiosk/internal/shared/web/rest"
)

// JoinRequest is the body of a request to join a hub.
type JoinRequest struct {
	Invitation string `json:"invitation"`
}

// LeaveRequest is the body of a request to leave the hub.
type LeaveRequest struct {
	Force bool `json:"force"`
}

var errStopped = rest.BadRequest("The daemon is not running.")

func (s *Server) join(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[JoinRequest](w, r)
	if err != nil {
		return err
	}
	if s.Hub == nil {
		return errStopped
	}
	joining, err := s.Hub.Join(r.Context(), body.Invitation)
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, joining)
}

func (s *Server) leave(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[LeaveRequest](w, r)
	if err != nil {
		return err
	}
	if s.Hub == nil {
		return errStopped
	}
	left, err := s.Hub.Leave(r.Context(), body.Force)
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, left)
}

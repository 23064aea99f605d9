package server

import (
	"net/http"
	"slices"

	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

// AssignRequest is the body of an assignment.
type AssignRequest struct {
	Lane  string  `json:"lane"`
	Stand *string `json:"stand"` // empty for no stand
	By    string  `json:"by,omitempty"`
}

func (h *Hub) assign(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[AssignRequest](w, r)
	if err != nil {
		return err
	}
	name, err := laneName(body.Lane)
	if err != nil {
		return err
	}
	by, err := actor(r, body.By)
	if err != nil {
		return err
	}
	if body.Stand == nil {
		return rest.BadRequest(`stand is missing. Give its name, or "" to take the lane out of its stand.`)
	}
	lane, err := h.Venue.Assign(r.Context(), name, *body.Stand)
	if err != nil {
		return err
	}
	h.opts.Logger.Info("a lane was assigned", "lane", lane.Name, "stand", lane.Stand, "by", by)
	return rest.WriteJSON(w, http.StatusOK, h.showLane(&lane))
}

// narrowLanes keeps the machines that the request's parameters lane and stand select.
func (h *Hub) narrowLanes(r *http.Request, all []venue.Lane) ([]venue.Lane, error) {
	lanes, stands, err := books.ParseNames(r.URL.Query())
	if err != nil || len(lanes)+len(stands) == 0 {
		return all, err
	}
	known, err := h.Books.Names(r.Context())
	if err != nil {
		return nil, err
	}
	known.Lanes = venue.NamesOf(all) // a replaced machine is listed under its own name
	sel, err := known.Resolve(books.Selection{Lanes: lanes, Stands: stands})
	return slices.DeleteFunc(all, func(l venue.Lane) bool { return !sel.Covers(l.Name, l.Stand) }), err
}

package server

import (
	"cmp"
	"net/http"
	"strings"
	"unicode/utf8"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

// LaneRequest is the body of a revocation and of a retirement.
type LaneRequest struct {
	Lane string `json:"lane"`
	By   string `json:"by,omitempty"`
}

func readLaneRequest(w http.ResponseWriter, r *http.Request) (LaneRequest, error) {
	body, err := rest.ReadJSON[LaneRequest](w, r)
	if err != nil {
		return body, err
	}
	body.Lane, err = laneName(body.Lane)
	if err != nil {
		return body, err
	}
	body.By, err = actor(r, body.By)
	return body, err
}

func laneName(text string) (string, error) {
	text = strings.TrimSpace(text)
	if text == "" || utf8.RuneCountInString(text) > sale.MaxNameLength {
		return "", rest.BadRequest("Name the lane by its site.lane or its id, in up to %d characters.", sale.MaxNameLength)
	}
	return text, nil
}

func actor(r *http.Request, stated string) (string, error) {
	if utf8.RuneCountInString(stated) > sale.MaxNameLength {
		return "", rest.BadRequest("by may have up to %d characters.", sale.MaxNameLength)
	}
	return cmp.Or(rest.Actor(r, stated), "API"), nil
}

func (h *Hub) revoke(w http.ResponseWriter, r *http.Request) error {
	body, err := readLaneRequest(w, r)
	if err != nil {
		return err
	}
	if err := h.Venue.Revoke(r.Context(), body.Lane); err != nil {
		return err
	}
	h.opts.Logger.Warn("a lane was revoked", "lane", body.Lane, "by", body.By)
	return h.listLanes(w, r)
}

// Retirement is what the hub takes over from a lane, or would take over in a preview.
type Retirement struct {
	Lane     Lane         `json:"lane"`
	Sales    []books.Sale `json:"sales"`
	Reserved sale.Amount  `json:"reserved"` // for sales whose outcome never arrived
}

func (h *Hub) previewRetirement(w http.ResponseWriter, r *http.Request) error {
	lane, err := laneName(r.URL.Query().Get("lane"))
	if err != nil {
		return err
	}
	return h.writeRetirement(w, r, LaneRequest{Lane: lane}, false)
}

func (h *Hub) retire(w http.ResponseWriter, r *http.Request) error {
	body, err := readLaneRequest(w, r)
	if err != nil {
		return err
	}
	return h.writeRetirement(w, r, body, true)
}

func (h *Hub) writeRetirement(w http.ResponseWriter, r *http.Request, request LaneRequest, confirmed bool) error {
	taken, err := h.Venue.Retire(r.Context(), request.Lane, request.By, confirmed)
	if err != nil {
		return err
	}
	shown := Retirement{Lane: h.showLane(&taken.Lane), Sales: []books.Sale{}, Reserved: taken.Reserved}
	for i := range taken.Sales {
		shown.Sales = append(shown.Sales, books.Show(&taken.Sales[i]))
	}
	return rest.WriteJSON(w, http.StatusOK, shown)
}

package demo

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

const (
	maxBalance = 100_000 * redeem.Dollar
	// maxShownBytes is a length that the simulated camera still reads.
	maxShownBytes = 1000
	// noticeTimeout limits the wait for the lane to notice a change of the network. Its probe takes about a second.
	noticeTimeout = 20 * time.Second
)

// Routes are the test mode's routes, to be mounted under /demo of that lane.
func (s *Shop) Routes(lane *health.Parts) []rest.Route {
	return []rest.Route{
		rest.Post("/customers", s.postCustomer),
		rest.Post("/phone", s.postPhone),
		rest.Post("/network", func(w http.ResponseWriter, r *http.Request) error { return s.postNetwork(w, r, lane.Kiosk) }),
		rest.Post("/fault", s.postFault),
		rest.Get("/ledger", s.getLedger),
	}
}

type customerRequest struct {
	Balance    string `json:"balance"`
	Hint       string `json:"hint"`
	Unverified bool   `json:"unverified"`
	Expired    bool   `json:"expired"`
}

type customerReply struct {
	Code string `json:"code"`
}

func (s *Shop) postCustomer(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[customerRequest](w, r)
	if err != nil {
		return err
	}
	balance, err := parseBalance("balance", cmp.Or(body.Balance, defaultBalance.String()))
	if err != nil {
		return err
	}
	hint, err := parseBalance("hint", cmp.Or(body.Hint, balance.String()))
	if err != nil {
		return err
	}
	code, err := s.addCustomer(customer{balance: balance, hint: hint, unverified: body.Unverified, expired: body.Expired})
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, customerReply{code})
}

func parseBalance(field, text string) (redeem.Amount, error) {
	amount, err := redeem.ParseBalance(text)
	if err != nil || amount > maxBalance || amount != amount.WholeCents() {
		return 0, rest.BadRequest(`%s must be dollars and cents from 0.00 to %s, like "7.25".`, field, maxBalance)
	}
	return amount, nil
}

type phoneRequest struct {
	Kind Kind   `json:"kind"`
	Code string `json:"code"`
}

func (s *Shop) postPhone(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[phoneRequest](w, r)
	if err != nil {
		return err
	}
	switch {
	case body.Code == "":
		err = s.Present(body.Kind)
	case body.Kind != "":
		err = rest.BadRequest("Send a code or a kind, but not both.")
	case len(body.Code) > maxShownBytes:
		err = rest.BadRequest("The demo's phone shows at most %d bytes. Send a code from POST /demo/customers.", maxShownBytes)
	default:
		err = s.show(body.Code)
	}
	if err != nil {
		return err
	}
	return rest.NoContent(w)
}

type networkRequest struct {
	Up *bool `json:"up"`
}

// postNetwork answers once the lane has noticed the change, so that the next request has a certain result.
func (s *Shop) postNetwork(w http.ResponseWriter, r *http.Request, kiosk *redeem.Kiosk) error {
	body, err := rest.ReadJSON[networkRequest](w, r)
	if err != nil {
		return err
	}
	if body.Up == nil {
		return rest.BadRequest(`Send {"up": false} to pull the network, or {"up": true} to restore it.`)
	}
	s.SetNetwork(*body.Up)
	ctx, cancel := context.WithTimeout(r.Context(), noticeTimeout)
	defer cancel()
	for {
		changed := kiosk.Changed()
		// Compared with the network as it is now, since another request may have switched it back.
		if laneIsUp := kiosk.Link().State == redeem.LinkUp; laneIsUp == s.NetworkUp() {
			return rest.NoContent(w)
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

type faultRequest struct {
	Fault fault `json:"fault"`
}

func (s *Shop) postFault(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[faultRequest](w, r)
	if err != nil {
		return err
	}
	if err := s.setFault(body.Fault); err != nil {
		return err
	}
	return rest.NoContent(w)
}

func (s *Shop) getLedger(w http.ResponseWriter, _ *http.Request) error {
	return rest.WriteJSON(w, http.StatusOK, s.Fanatics.Ledger().Totals())
}

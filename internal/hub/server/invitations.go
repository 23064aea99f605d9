package server

import (
	"cmp"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/web/rest"
)

// InviteRequest is the body of an invitation.
type InviteRequest struct {
	Addresses []string `json:"addresses,omitempty"` // at which lanes reach the hub's processes
	ValidFor  string   `json:"valid_for,omitempty"`
	Uses      *int     `json:"uses,omitempty"` // 1 by default
	Stand     string   `json:"stand,omitempty"`
	NoSecret  bool     `json:"no_secret,omitempty"`
}

// OpenInvitation is an invitation with which lanes can still join.
type OpenInvitation struct {
	ID        string    `json:"id"`
	Uses      int       `json:"uses"`
	Used      int       `json:"used"`
	Stand     string    `json:"stand,omitempty"`
	NoSecret  bool      `json:"no_secret"`
	ExpiresAt time.Time `json:"expires_at"`
}

// Invitation is a new invitation. Its token is shown only this once.
type Invitation struct {
	OpenInvitation
	Token     string   `json:"token"`
	Addresses []string `json:"addresses"`
}

func (h *Hub) invite(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[InviteRequest](w, r)
	if err != nil {
		return err
	}
	lifetime, err := time.ParseDuration(cmp.Or(body.ValidFor, "1h"))
	if err != nil {
		return rest.BadRequest("Give the time for which the invitation is valid with its unit, like 30m or 8h.")
	}
	addresses, err := h.invitationAddresses(body.Addresses)
	if err != nil {
		return err
	}
	terms := venue.Terms{Uses: *cmp.Or(body.Uses, new(1)), Stand: strings.TrimSpace(body.Stand), NoSecret: body.NoSecret}
	token, id, err := h.Venue.InviteWithTerms(r.Context(), terms, addresses, lifetime)
	if err != nil {
		return err
	}
	made := h.showInvitation(venue.Invitation{Terms: terms, ID: id, ExpiresAt: h.now().Add(lifetime)})
	return rest.WriteJSON(w, http.StatusOK, Invitation{made, token, addresses})
}

func (h *Hub) showInvitation(i venue.Invitation) OpenInvitation {
	return OpenInvitation{i.ID, i.Uses, i.Used, i.Stand, i.NoSecret, i.ExpiresAt.In(h.opts.Config.Site.TimeZone).Truncate(time.Second)}
}

// Invitations are the open invitations, the first to expire first.
type Invitations struct {
	Invitations []OpenInvitation `json:"invitations"`
}

func (h *Hub) listInvitations(w http.ResponseWriter, r *http.Request) error {
	open, err := h.Venue.Invitations(r.Context())
	if err != nil {
		return err
	}
	list := Invitations{[]OpenInvitation{}}
	for _, invitation := range open {
		list.Invitations = append(list.Invitations, h.showInvitation(invitation))
	}
	return rest.WriteJSON(w, http.StatusOK, list)
}

// WithdrawRequest names the invitation to withdraw.
type WithdrawRequest struct {
	ID string `json:"id"`
}

func (h *Hub) withdrawInvitation(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[WithdrawRequest](w, r)
	if err != nil {
		return err
	}
	if err := h.Venue.Withdraw(r.Context(), strings.TrimSpace(body.ID)); err != nil {
		return err
	}
	return h.listInvitations(w, r)
}

// invitationRoutes are for the API's token and the command line. A manager's PIN is not enough to let a machine in.
func (h *Hub) invitationRoutes() []rest.Route {
	return []rest.Route{rest.Post("/invitations", h.invite), rest.Get("/invitations", h.listInvitations), rest.Post("/invitations/withdraw", h.withdrawInvitation)}
}

// invitationAddresses checks the given addresses, and adds this hub's port to each
// that has none. If no address is given, it returns the config's, or else this machine's.
func (h *Hub) invitationAddresses(given []string) (all []string, err error) {
	ownHost, ownPort, _ := net.SplitHostPort(h.Address) // a listener's address always splits
	if len(given) == 0 {
		given = h.opts.Config.Addresses
	}
	if len(given) == 0 {
		host, err := certificate.CheckedOwnHost(ownHost)
		if err != nil {
			return nil, rest.BadRequest("The hub cannot %v. Give its address with invite --address, or add AF_NETLINK to its unit's RestrictAddressFamilies.", err)
		}
		return []string{net.JoinHostPort(host, ownPort)}, nil
	}
	for _, address := range given {
		address = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(address), "https://"), "/")
		host, port, err := net.SplitHostPort(address)
		if err != nil {
			host, port = strings.Trim(address, "[]"), ownPort
		}
		number, err := strconv.ParseUint(port, 10, 16)
		if err != nil || number == 0 || !certificate.IsHost(host) {
			return nil, rest.BadRequest("An address is a name or an IP address with an optional port, like hub.example:8471.")
		}
		all = append(all, net.JoinHostPort(host, port))
	}
	return all, nil
}

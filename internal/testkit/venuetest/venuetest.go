// Package venuetest gives built lanes a hub that runs in the test's own process.
package venuetest

import (
	"context"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem/fanatics"
)

// Hub is a venue on SQLite, served over TLS on loopback.
type Hub struct {
	*venue.Venue
	t      *testing.T
	server *httptest.Server
	away   atomic.Bool
}

// New starts a hub that uses the sandbox.
func New(t *testing.T, bank *sandbox.Server) *Hub {
	t.Helper()
	h, dir := &Hub{t: t}, t.TempDir()
	db, err := database.Open(t.Context(), database.Options{Dir: dir, Unsynced: true})
	kt.Must(t, err)
	keys, err := venue.LoadKeys(dir)
	kt.Must(t, err)
	tokens := venue.TokenService{URL: bank.URL + sandbox.TokenPath, ClientID: sandbox.ClientID, ClientSecret: sandbox.ClientSecret}
	gateway := fanatics.New(fanatics.Options{
		TokenURL: tokens.URL, LoyaltyURL: bank.URL, ClientID: tokens.ClientID, ClientSecret: tokens.ClientSecret,
		RedirectURI: sandbox.RedirectURI, CountryCode: "USA", Subdivision: "NY",
	})
	const limit = 77 * sale.Dollar
	h.Venue, err = venue.Open(t.Context(), venue.Options{DB: db, Keys: keys, Gateway: gateway, Tokens: tokens, Site: "store-12", Caps: protocol.Caps{
		Caps: offline.Caps{Enabled: true, MaxSale: limit, MaxCustomer: limit, MaxTotal: limit, MaxDuration: time.Hour}, MaxVenue: limit, MaxAlone: limit,
	}})
	kt.Must(t, err)
	lanes := h.Handler()
	h.server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if h.away.Load() {
			panic(http.ErrAbortHandler)
		}
		lanes.ServeHTTP(w, r)
	}))
	h.server.TLS = keys.TLS(nil)
	h.server.StartTLS()
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- h.Run(ctx) }()
	t.Cleanup(func() {
		stop()
		kt.Must(t, <-stopped)
		h.server.Close()
		gateway.Close()
		kt.Must(t, db.Close())
	})
	return h
}

// SetAway has the hub drop every connection, or answer again.
func (h *Hub) SetAway(away bool) {
	if h.away.Store(away); away {
		h.server.CloseClientConnections()
	}
}

// Enrol runs join at a lane.
func (h *Hub) Enrol(k *kt.Kiosk) {
	h.t.Helper()
	line, err := h.Invite(h.t.Context(), h.server.Listener.Addr().String(), time.Hour)
	kt.Must(h.t, err)
	if result := k.Command("join", line); result.ExitCode != 0 {
		h.t.Fatalf("join gave %+v", result)
	}
}

// Sold makes a sale at a new lane beside k, and returns once the hub has it as captured.
func (h *Hub) Sold(beside *kt.Kiosk, amount string) (*kt.Kiosk, sale.ID) {
	h.t.Helper()
	k, bank := kt.New(h.t, sandbox.Options{}).Set("site.lane", "4"), beside.Fanatics
	k.Fanatics = bank
	k.Set("fanatics.token_url", bank.URL+sandbox.TokenPath).Set("fanatics.loyalty_url", bank.URL).Set("fanatics.jwks_url", bank.URL+sandbox.JWKSPath)
	h.Enrol(k)
	id := k.StartOnline().Sell(amount, k.Customer(100)).ID
	kt.Eventually(h.t, "the hub has the capture", func() bool {
		s, _ := h.Sale(h.t.Context(), id) // zero until it arrives
		return s.Captured() > 0
	})
	return k, id
}

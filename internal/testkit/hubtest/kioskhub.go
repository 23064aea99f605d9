package hubtest

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// KioskHub is a hub for lanes that run as the built binary. A test can take it out of their reach.
type KioskHub struct {
	hub      *Hub
	endpoint *httptest.Server // what the lanes dial
	away     atomic.Bool
}

// StartForKiosks runs a hub on SQLite that uses the lanes' sandbox. Each of its offline caps is $77.
func StartForKiosks(t testing.TB, fanatics *sandbox.Server) *KioskHub {
	t.Helper()
	const limit = 77 * sale.Dollar
	dir := t.TempDir()
	cfg := settings.DefaultHub(dir)
	cfg.Listen, cfg.StateDir = "127.0.0.1:0", dir
	cfg.Site = settings.Site{ID: "store-12", CountryCode: "USA", Subdivision: "NY", TimeZone: time.UTC}
	fanatics.Configure(&cfg.Config)
	cfg.Offline.MaxSale, cfg.Offline.MaxCustomer, cfg.Offline.MaxTotal = limit, limit, limit
	cfg.MaxVenue, cfg.MaxAlone = limit, limit

	h := &KioskHub{hub: run(t, options(t, &cfg))}
	keys, err := venue.LoadKeys(dir)
	kt.Must(t, err)
	handler := h.hub.Handler()
	h.endpoint = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if h.away.Load() {
			panic(http.ErrAbortHandler)
		}
		handler.ServeHTTP(w, r)
	}))
	h.endpoint.TLS = keys.TLS(nil)
	h.endpoint.StartTLS()
	t.Cleanup(func() {
		h.hub.Stop() // first, since it ends the requests that wait for news
		h.endpoint.Close()
	})
	return h
}

// SetAway makes the hub drop every connection, or answer again.
func (h *KioskHub) SetAway(away bool) {
	h.away.Store(away)
	if away {
		h.endpoint.CloseClientConnections()
	}
}

// Enrol runs the join command at a lane.
func (h *KioskHub) Enrol(k *kt.Kiosk) {
	t := h.hub.t
	t.Helper()
	invitation, err := h.hub.Venue.Invite(t.Context(), h.endpoint.Listener.Addr().String(), time.Hour)
	kt.Must(t, err)
	k.Join(invitation)
}

// Sold makes a sale at a new lane that shares the given lane's sandbox. It
// returns once the hub knows that the sale is captured.
func (h *KioskHub) Sold(beside *kt.Kiosk, amount string) (*kt.Kiosk, sale.ID) {
	t := h.hub.t
	t.Helper()
	k := kt.NewWithSandbox(t, beside.Fanatics).Set("site.lane", "4")
	h.Enrol(k)
	id := k.StartOnline().Sell(amount, k.Customer(100)).ID
	kt.Eventually(t, "the hub has the capture", func() bool {
		s, _ := h.hub.Venue.Sale(t.Context(), id) // zero until the sale arrives
		return s.Captured() > 0
	})
	return k, id
}

package web

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/web/rest"
)

// The handler is called directly, since a real connection can come only from loopback.
func TestTheScreensOpenOnlyOnLoopbackAndTheNamedNetworks(t *testing.T) {
	cfg := settings.Default(t.TempDir())
	cfg.API.ScreenNetworks = []netip.Prefix{netip.MustParsePrefix("192.0.2.0/25")}
	mux := rest.NewMux(program.Kiosk, nil, nil)
	parts := &health.Parts{}
	parts.SetConfig(&cfg)
	New(Options{Parts: parts}).mountScreens(mux)
	status := func(peer, path string) int {
		req, reply := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
		req.RemoteAddr = peer
		req.Header.Set("X-Forwarded-For", "127.0.0.1")
		mux.ServeHTTP(reply, req)
		return reply.Code
	}
	for _, peer := range []string{"127.0.0.1:1", "[::1]:1", "192.0.2.7:1", "[::ffff:192.0.2.7]:1"} {
		if got := status(peer, "/"); got != http.StatusOK {
			t.Errorf("%s gets %d", peer, got)
		}
	}
	for _, path := range []string{"/", "/manager", "/cashier/events", "/cashier/preview.png", "/manager/api/session", "/manager/api/sales"} {
		if got := status("192.0.2.200:1", path); got != http.StatusForbidden {
			t.Errorf("a stranger gets %d for %s", got, path)
		}
	}
}

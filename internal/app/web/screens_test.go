package web

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/health"
)

// The handler is called directly, since a real connection can come only from loopback.
func TestTheScreensOpenOnlyOnLoopbackAndTheNamedNetworks(t *testing.T) {
	cfg := config.Default(t.TempDir())
	cfg.API.ScreenNetworks = []netip.Prefix{netip.MustParsePrefix("192.0.2.0/25")}
	s, mux := New(Options{Parts: &health.Parts{Config: &cfg}}), http.NewServeMux()
	s.mountScreens(mux)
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

func TestTheLockOutDoublesUpToAnHourAndARightPINResetsIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var door lockOut
		expect := func(right bool, want verdict) {
			t.Helper()
			if got := door.try(func() bool { return right }); got != want {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
		for left := 4; left > 0; left-- {
			expect(false, verdict{triesLeft: left})
		}
		for _, minutes := range []time.Duration{1, 2, 4, 8, 16, 32, 60, 60} {
			expect(false, verdict{shutFor: minutes * time.Minute})
			time.Sleep(minutes*time.Minute - time.Second)
			expect(true, verdict{shutFor: time.Second})
			time.Sleep(time.Second)
		}
		expect(true, verdict{right: true})
		expect(false, verdict{triesLeft: 4})
	})
}

func TestASessionEndsOnTimeHoweverOftenItIsUsed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var all sessions
		token := all.start("Manager 1", 15*time.Minute)
		for minute := range 16 {
			if _, found := all.find(token); found != (minute < 15) {
				t.Errorf("after %d minutes, found is %v", minute, found)
			}
			time.Sleep(time.Minute)
		}
	})
}

func TestOneSessionTooManyEndsTheOldest(t *testing.T) {
	var all sessions
	var tokens []string
	for range maxSessions + 1 {
		tokens = append(tokens, all.start("Manager 1", time.Hour))
	}
	for i, token := range tokens {
		if _, found := all.find(token); found != (i > 0) {
			t.Errorf("for session %d, found is %v", i, found)
		}
	}
}

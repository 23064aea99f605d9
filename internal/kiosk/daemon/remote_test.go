package daemon

import (
	"crypto/tls"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"
	"time"

	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/sandbox"
)

// The handler is called directly, because a test over a socket can come only from loopback.
func TestAnotherMachineGetsTheAuthorityButTheScreensOnlyFromScreenNetworks(t *testing.T) {
	chain, key, err := certificate.New("test", []string{"lane.example"}, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	served, err := tls.X509KeyPair(chain, key)
	if err != nil {
		t.Fatal(err)
	}
	cfg := settings.Default(t.TempDir())
	cfg.StateDir = t.TempDir()
	cfg.API.ScreenNetworks = []netip.Prefix{netip.MustParsePrefix("192.0.2.7/32")}
	cfg.Listen, cfg.RemoteListen, cfg.Scanner.Camera = "127.0.0.1:0", "127.0.0.1:0", "off"
	cfg.Site.ID, cfg.Site.Lane, cfg.Site.CountryCode, cfg.Site.Subdivision = "store-12", "3", "USA", "NY"
	fanatics, err := sandbox.Listen("127.0.0.1:0", sandbox.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer fanatics.Close()
	fanatics.Configure(&cfg)
	secrets := service.Secrets{ClientSecret: sandbox.ClientSecret, RemoteCertificate: &served}
	d, err := Open(Options{Config: &cfg, Secrets: secrets, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = d.release() }()

	handler := d.web.RemoteHandler()
	for _, c := range []struct {
		from, path string
		want       int
	}{
		{"192.0.2.8", "/authority.crt", http.StatusOK},
		{"192.0.2.8", "/", http.StatusForbidden},
		{"192.0.2.8", "/manager", http.StatusForbidden},
		{"192.0.2.7", "/", http.StatusOK},
		{"192.0.2.7", "/manager", http.StatusOK},
	} {
		req, reply := httptest.NewRequest(http.MethodGet, "https://lane.example"+c.path, nil), httptest.NewRecorder()
		req.RemoteAddr = c.from + ":50000"
		handler.ServeHTTP(reply, req)
		if reply.Code != c.want {
			t.Errorf("%s from %s gave %d %s; want %d", c.path, c.from, reply.Code, reply.Body, c.want)
		}
	}
}

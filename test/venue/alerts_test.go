package venue_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/engines"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// webhook is a receiver behind a secret address, which a test can take out of service.
type webhook struct {
	*stadium.AlertReceiver
	t      *testing.T
	broken atomic.Bool
}

const webhookSecret = "T0-s3cret"

func addWebhook(t *testing.T, h *hub) *webhook {
	receiver, err := stadium.ReceiveAlerts(nil)
	kt.Must(t, err)
	t.Cleanup(receiver.Close)
	target, err := url.Parse(receiver.URL)
	kt.Must(t, err)
	w := &webhook{AlertReceiver: receiver, t: t}
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL = target }}
	service := httptest.NewServer(http.HandlerFunc(func(reply http.ResponseWriter, r *http.Request) {
		if w.broken.Load() {
			http.Error(reply, "there is no "+r.URL.Path, http.StatusNotFound)
			return
		}
		proxy.ServeHTTP(reply, r)
	}))
	t.Cleanup(service.Close)
	kt.Must(t, os.WriteFile(h.file("webhook"), []byte(service.URL+"/"+webhookSecret+"\n"), 0o600))
	h.hidesWebhook(h.says("doctor --test-alert", "setup", "--no-input", "--webhook-url-file", h.file("webhook")))
	return w
}

func (h *hub) hidesWebhook(output string) {
	h.t.Helper()
	if strings.Contains(output, webhookSecret) {
		h.t.Errorf("the webhook's address is in:\n%s", output)
	}
}

// awaitSlowly is kt.Eventually for what takes several of the alerts' delays.
func awaitSlowly(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(500 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// expect waits for that many alerts, and compares all of them.
func (w *webhook) expect(want ...string) {
	w.t.Helper()
	awaitSlowly(w.t, "the webhook has "+want[len(want)-1], func() bool { return len(w.Alerts()) >= len(want) })
	var got []string
	for _, a := range w.Alerts() {
		w.t.Log(a.Text)
		got = append(got, strings.Join(append([]string{a.State, a.Code}, a.Lanes...), " "))
	}
	if !slices.Equal(got, want) {
		w.t.Fatalf("the webhook has %q; want %q", got, want)
	}
}

func TestALostCameraIsToldAndALaneThatIsShutDownIsNot(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "")
	h.refuses("there is no alerts.webhook_url", "doctor", "--test-alert")
	hook := addWebhook(t, h)
	h.start().says("took a test alert", "doctor", "--test-alert")
	hook.broken.Store(true)
	closing, broken := newLane(t, fanatics, "12"), newLane(t, fanatics, "13").Set("scanner.camera", h.file("unplugged"))
	for _, k := range []*kt.Kiosk{closing, broken} {
		k.Join(h.invite())
		k.StartOnline()
	}
	closing.Settled(closing.Sell("5", closing.Customer(10)).ID)
	closing.Stop()
	h.says("12, closed", "status", "--lane", "12")

	awaitSlowly(t, "the status warns of the webhook", func() bool { return len(get[server.Status](h, "/v1/status").Warnings) > 1 })
	status := h.says("it answers with HTTP 404", "status")
	t.Log(status, h.says("closed", "lanes"))
	if !strings.Contains(status, "1 closed and 1 in trouble") || !strings.Contains(status, "lane 13: No camera") {
		t.Errorf("the status is:\n%s", status)
	}
	doctor, err := h.command("doctor", "--test-alert")
	if err == nil || !strings.Contains(doctor, "did not take a test alert") {
		t.Errorf("doctor gave %v:\n%s", err, doctor)
	}
	h.hidesWebhook(status + doctor + h.log())

	h.signal(syscall.SIGTERM)
	hook.broken.Store(false)
	h.start()
	hook.expect("test test", "firing camera_lost 13")
	broken.Stop()
	hook.expect("test test", "firing camera_lost 13", "resolved camera_lost 13")
}

func TestTwoHubProcessesTellOnceOfADatabaseThatIsDown(t *testing.T) {
	t.Parallel()
	fanatics, cluster := kt.NewSandbox(t, sandbox.Options{}), engines.NewCluster(t)
	database := cluster.NewDatabase(t)
	first, second := setUp(t, fanatics, database), setUp(t, fanatics, database)
	hook := addWebhook(t, first)
	second.says("Wrote", "setup", "--no-input", "--webhook-url-file", first.file("webhook"))
	first.start()
	kt.Must(t, os.Mkdir(second.file("state"), 0o700))
	for _, name := range venue.KeyFiles {
		key, err := os.ReadFile(first.file("state/" + name))
		kt.Must(t, err)
		kt.Must(t, os.WriteFile(second.file("state/"+name), key, 0o600))
	}
	second.start()
	time.Sleep(4 * time.Second) // for the processes to agree which of them sends
	cluster.Stop()
	hook.expect("firing hub_database_failed")
	cluster.Start(t)
	hook.expect("firing hub_database_failed", "resolved hub_database_failed")
}

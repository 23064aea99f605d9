// These tests try and time the built fancash-hub, with built lanes.
package venue_test

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"flag"
	"io"
	"net/http"
	"net/http/cookiejar"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		return // every test here is slow, and so is building the programs
	}
	kt.Main(m)
}

// hub is one hub's files, and its daemon while that runs.
type hub struct {
	t       testing.TB
	dir     string
	address string // the same after a restart
	client  *http.Client
	process *exec.Cmd
	exited  chan struct{}
}

// setUp does what a tech does. Without a database's address the hub uses SQLite.
func setUp(t testing.TB, fanatics *sandbox.Server, database string) *hub {
	h := &hub{t: t, dir: t.TempDir()}
	for name, content := range map[string]string{"secret": sandbox.ClientSecret, "pin": kt.PIN, "database": database} {
		kt.Must(t, os.WriteFile(h.file(name), []byte(content), 0o600))
	}
	var flags []string
	if database != "" {
		flags = append(flags, "--database-file", h.file("database"))
	}
	h.says("SHA-256", slices.Concat([]string{"setup", "--no-input", "--site-id", "park", "--subdivision", "NY", "--time-zone", "UTC", "--listen", "127.0.0.1:0", "--state-dir", h.file("state"),
		"--token-url", fanatics.URL + sandbox.TokenPath, "--loyalty-url", fanatics.URL, "--jwks-url", fanatics.URL + sandbox.JWKSPath, "--client-id", sandbox.ClientID,
		"--redirect-uri", sandbox.RedirectURI, "--campaign-id", sandbox.CampaignID, "--client-secret-file", h.file("secret"), "--pin-file", h.file("pin")}, flags)...)
	kt.Must(t, os.WriteFile(h.file("api-token"), []byte(kt.Token), 0o600))

	// As a phone that has installed the authority, which ends the chain.
	chain, err := os.ReadFile(h.file("tls.crt"))
	kt.Must(t, err)
	_, authority := pem.Decode(chain)
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(authority)
	jar, _ := cookiejar.New(nil) // it has no options to refuse
	h.client = &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}, Jar: jar, Timeout: kt.Patience}
	t.Cleanup(func() {
		h.signal(syscall.SIGKILL)
		if log := h.log(); t.Failed() {
			t.Logf("the hub's log ends:\n%s", log[max(0, len(log)-3000):])
		}
	})
	return h
}

func (h *hub) file(name string) string { return filepath.Join(h.dir, name) }

func (h *hub) log() string {
	text, _ := os.ReadFile(h.file("log")) // there is none before the first start
	return string(text)
}

func (h *hub) command(args ...string) (output string, err error) {
	out, err := exec.Command(kt.HubBinary(h.t), append(args, "--config", h.file("config.toml"))...).CombinedOutput()
	return string(out), err
}

// says runs a command that must succeed and print those words.
func (h *hub) says(words string, args ...string) string {
	h.t.Helper()
	out, err := h.command(args...)
	if err != nil || !strings.Contains(out, words) {
		h.t.Fatalf("%v: %v, and no %q in:\n%s", args, err, words, out)
	}
	return out
}

func (h *hub) refuses(words string, args ...string) {
	h.t.Helper()
	if out, err := h.command(args...); err == nil || !strings.Contains(out, words) {
		h.t.Fatalf("%v: %v, want a failure with %q:\n%s", args, err, words, out)
	}
}

var listening = regexp.MustCompile(`msg=listening url=https://(\S+)`)

// start tries again as systemd would, since a connection may have borrowed the port.
func (h *hub) start() *hub {
	h.t.Helper()
	before := len(h.log())
	var match []string
	kt.Eventually(h.t, "the hub listens", func() bool {
		select {
		case <-h.exited:
			h.process = nil
		default:
		}
		if h.process == nil {
			h.launch()
		}
		match = listening.FindStringSubmatch(h.log()[before:])
		return match != nil
	})
	if h.address == "" {
		h.address = match[1]
		h.says("Managers sign in at https://"+h.address+"/manager", "setup", "--no-input", "--listen", h.address)
	}
	return h
}

func (h *hub) launch() {
	log, err := os.OpenFile(h.file("log"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	kt.Must(h.t, err)
	defer log.Close()
	process, exited := exec.Command(kt.HubBinary(h.t), "run", "--config", h.file("config.toml")), make(chan struct{})
	process.Stderr = log
	kt.Must(h.t, process.Start())
	go func() { _ = process.Wait(); close(exited) }()
	h.process, h.exited = process, exited
}

// signal waits for the hub to end.
func (h *hub) signal(signal syscall.Signal) {
	if h.process != nil {
		_ = h.process.Process.Signal(signal) // it may have ended
		<-h.exited
		h.process, h.exited = nil, nil
	}
}

func (h *hub) do(method, path string, body kt.Body) kt.Reply {
	h.t.Helper()
	req := kt.NewRequest(method, "https://"+h.address+path, body)
	req.Header.Set("Content-Type", "application/json")
	resp, err := h.client.Do(req)
	kt.Must(h.t, err)
	defer resp.Body.Close()
	content, err := io.ReadAll(resp.Body)
	kt.Must(h.t, err)
	return kt.Reply{Request: req, Status: resp.StatusCode, Header: resp.Header, Body: content}
}

func get[T any](h *hub, path string) T {
	h.t.Helper()
	return kt.As[T](h.t, h.do(http.MethodGet, path, nil))
}

func (h *hub) invite(addresses ...string) string {
	h.t.Helper()
	return kt.As[server.Invitation](h.t, h.do(http.MethodPost, "/v1/invitations", kt.Body{"addresses": addresses})).Token
}

func newLane(t *testing.T, fanatics *sandbox.Server, name string) *kt.Kiosk {
	return kt.NewWithSandbox(t, fanatics).Set("site.id", "park").Set("site.lane", name).Set("fanatics.probe_interval", "200ms")
}

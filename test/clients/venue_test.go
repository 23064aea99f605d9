package clients

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// venue is a built hub with one built lane, and the folder of a till's developer.
type venue struct {
	t       *testing.T
	lane    *kt.Kiosk
	project string // a copy of a folder in testdata, with lane.yaml, hub.yaml and the hub's authority.crt
	env     []string
}

func startVenue(t *testing.T, till string) *venue {
	t.Helper()
	v := &venue{t: t, lane: kt.New(t, sandbox.Options{}).Set("site.id", "park").StartOnline(), project: t.TempDir()}
	kt.Must(t, os.CopyFS(v.project, os.DirFS(filepath.Join("testdata", till))))
	hubDir := t.TempDir()
	hubURL := v.startHub(hubDir)
	invitation := strings.Fields(v.run(kt.HubBinary(t), "invite", "--config", filepath.Join(hubDir, "config.toml")))
	v.lane.Join(invitation[len(invitation)-1])

	_, authority := pem.Decode(readFile(t, filepath.Join(hubDir, "tls.crt"))) // the authority ends the chain
	for name, content := range map[string][]byte{
		"authority.crt": authority, "lane.yaml": v.lane.Get("/openapi.yaml").Body, "hub.yaml": download(t, hubURL+"/openapi.yaml", authority),
	} {
		kt.Must(t, os.WriteFile(filepath.Join(v.project, name), content, 0o600))
	}
	var added struct{ Token string }
	kt.Must(t, json.Unmarshal([]byte(v.lane.Command("till", "add", till, "--json").Stdout), &added))
	v.env = []string{
		"LANE_URL=" + v.lane.URL, "LANE_TOKEN=" + added.Token, "CODE=" + v.lane.Customer(50),
		"HUB_URL=" + hubURL, "HUB_TOKEN=" + strings.TrimSpace(string(readFile(t, filepath.Join(hubDir, "api-token")))),
		"NODE_EXTRA_CA_CERTS=authority.crt",
	}
	return v
}

var hubListening = regexp.MustCompile(`msg=listening url=(https://\S+)`)

// startHub sets a hub up in dir, runs it until the test ends, and returns its address.
func (v *venue) startHub(dir string) string {
	t, fanatics := v.t, v.lane.Fanatics.URL
	config, logPath, pinPath := filepath.Join(dir, "config.toml"), filepath.Join(dir, "log"), filepath.Join(dir, "pin")
	kt.Must(t, os.WriteFile(pinPath, []byte(kt.PIN), 0o600))
	v.run(kt.HubBinary(t), "setup", "--no-input", "--config", config, "--state-dir", filepath.Join(dir, "state"), "--listen", "127.0.0.1:0",
		"--site-id", "park", "--subdivision", "NY", "--time-zone", "UTC", "--pin-file", pinPath,
		"--token-url", fanatics+sandbox.TokenPath, "--loyalty-url", fanatics, "--jwks-url", fanatics+sandbox.JWKSPath,
		"--client-id", sandbox.ClientID, "--redirect-uri", sandbox.RedirectURI, "--campaign-id", sandbox.CampaignID,
		"--client-secret-file", filepath.Join(v.lane.Dir, "client-secret"))
	log, err := os.Create(logPath)
	kt.Must(t, err)
	defer log.Close()
	hub := exec.CommandContext(t.Context(), kt.HubBinary(t), "run", "--config", config)
	hub.Stdout, hub.Stderr = log, log
	kt.Must(t, hub.Start())
	t.Cleanup(func() { _ = hub.Wait() }) // the end of the test has killed it
	kt.Eventually(t, "the hub listens", func() bool { return hubListening.Match(readFile(t, logPath)) })
	return string(hubListening.FindSubmatch(readFile(t, logPath))[1])
}

// run runs a command in the project's folder. It must succeed.
func (v *venue) run(name string, args ...string) (output string) {
	v.t.Helper()
	command := exec.CommandContext(v.t.Context(), name, args...)
	command.Dir, command.Env = v.project, append(os.Environ(), v.env...)
	out, err := command.CombinedOutput()
	if err != nil {
		v.t.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

// expectLedger checks what each till in testdata does: a sale of $20, with refunds of $2 at the lane and $3 at the hub.
func (v *venue) expectLedger() {
	v.t.Helper()
	want := sandbox.Totals{Captures: 1, Captured: 20 * redeem.Dollar, Refunded: 5 * redeem.Dollar}
	if got := v.lane.Fanatics.Ledger().Totals(); got != want {
		v.t.Errorf("the ledger has %+v, want %+v", got, want)
	}
	v.lane.Audit()
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	kt.Must(t, err)
	return content
}

func download(t *testing.T, url string, authority []byte) []byte {
	t.Helper()
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(authority)
	client := http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}, Timeout: kt.Patience}
	reply, err := client.Do(kt.NewRequest(http.MethodGet, url, nil))
	kt.Must(t, err)
	defer reply.Body.Close()
	content, err := io.ReadAll(reply.Body)
	kt.Must(t, err)
	return content
}

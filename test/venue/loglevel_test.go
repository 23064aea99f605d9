package venue_test

import (
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func expectInLog(t *testing.T, log string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(log) {
			t.Errorf("the log lacks %s:\n%s", pattern, log)
		}
	}
}

func expectNotInLog(t *testing.T, log string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if strings.Contains(log, text) {
			t.Errorf("the log holds %q:\n%s", text, log)
		}
	}
}

func (h *hub) setLogLevel(level string) {
	config, err := os.ReadFile(h.file("config.toml"))
	kt.Must(h.t, err)
	kt.Must(h.t, os.WriteFile(h.file("config.toml"), append([]byte("log_level = '"+level+"'\n"), config...), 0o600))
}

func TestAtDebugBothProgramsLogEachRequestAndNoSecretAlsoAfterSetup(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "")
	h.setLogLevel("debug")
	h.says("Wrote", "setup", "--no-input")
	h.start()
	k := newLane(t, fanatics, "1").Set("log_level", " DEBUG ")
	if result := k.Command("setup", "--no-input"); result.ExitCode != 0 {
		t.Fatal(result.Stderr)
	}
	invitation := h.invite()
	k.Join(invitation)
	k.StartOnline()

	code := k.Customer(50)
	k.Sell("5.00", code)
	for _, path := range []string{"/v1/sales/private-id", "/v1/sales?find=private-query", "/private-path"} {
		k.Get(path)
		h.do(http.MethodGet, path, nil)
	}
	h.do(http.MethodPost, "/manager/api/session", kt.Body{"name": "Manager 1", "pin": kt.PIN})
	events, err := http.DefaultClient.Do(kt.NewRequest(http.MethodGet, k.URL+"/cashier/events", nil))
	kt.Must(t, err)
	defer events.Body.Close()
	_, err = io.ReadFull(events.Body, make([]byte, 1)) // the stream is still flushed
	kt.Must(t, err)
	k.Stop()
	h.signal(syscall.SIGTERM)

	for _, log := range []string{k.Log(), h.log()} {
		expectInLog(t, log, `level=DEBUG msg=request method=GET route=/v1/sales/{id} status=404 took=\S+s\n`,
			`method=GET route=/v1/sales status=200`, `method=GET route=none status=404`)
		expectNotInLog(t, log, "private-", kt.Token, sandbox.ClientSecret, invitation, "assertion", "eyJ")
	}
	expectInLog(t, k.Log(), `method=POST route=/v1/sales status=20\d`, `route=/cashier/events status=200`)
	expectInLog(t, h.log(), `method=POST route=\S+/join status=200`, `method=POST route=/manager/api/session status=200`)
}

func TestTheDefaultLogLevelLeavesOutRequestsAndWarnLeavesOutTheStart(t *testing.T) {
	t.Parallel()
	k := newLane(t, kt.NewSandbox(t, sandbox.Options{}), "1").Start()
	k.Status()
	k.Stop()
	expectInLog(t, k.Log(), "level=INFO")
	expectNotInLog(t, k.Log(), "level=DEBUG")

	// Start waits for a line that this level leaves out.
	k.Set("log_level", "warn")
	var log strings.Builder
	daemon := exec.CommandContext(t.Context(), kt.Binary, "run", "--config", k.ConfigPath)
	daemon.Stderr = &log
	kt.Must(t, daemon.Start())
	kt.Eventually(t, "the daemon refuses a wrong PIN", func() bool {
		reply, err := kt.Try(signInRequest(k.URL, "0000"))
		return err == nil && reply.Code() == "wrong_pin"
	})
	kt.Must(t, daemon.Process.Signal(syscall.SIGTERM))
	kt.Must(t, daemon.Wait())
	expectInLog(t, log.String(), `level=WARN msg="a wrong manager's PIN`)
	expectNotInLog(t, log.String(), "level=INFO", "level=DEBUG")
}

func signInRequest(url, pin string) *http.Request {
	req := kt.NewRequest(http.MethodPost, url+"/manager/api/session", kt.Body{"name": "Manager 1", "pin": pin})
	req.Header.Set("Content-Type", "application/json")
	return req
}

func TestBothProgramsRefuseAnUnknownLogLevel(t *testing.T) {
	t.Parallel()
	const refusal = `log_level is not a log level; use "debug", "info", "warn" or "error"`
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "")
	h.setLogLevel("verbose")
	h.refuses("line 1: "+refusal, "run")
	result := newLane(t, fanatics, "1").Set("log_level", "verbose").Command("run")
	if result.ExitCode != 1 || !strings.Contains(result.Stderr, refusal) {
		t.Errorf("got %+v", result)
	}
}

package e2e

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/certify"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestSetupByQuestionsThenByFlagsPassesDoctor(t *testing.T) {
	k := newKiosk(t)
	path, url := filepath.Join(t.TempDir(), "etc", "config.toml"), k.Fanatics.URL
	setup := func(stdin string, flags ...string) kt.Result {
		return kt.Run(t, stdin, append(flags, "--config", path)...)
	}
	expectExit(t, setup("", "setup", "--site-id", "store-12", "--no-input"), 1, "--lane is missing")
	expectExit(t, setup("", "setup", "--site-id", "s", "--lane", "3", "--subdivision", "New York"), 1, "--subdivision", `like "NY"`)
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) > 0 {
		t.Fatalf("a failed setup wrote %v", files)
	}

	answers := []string{
		"store-12", "3", "Team Store", "", "ny", "", url + sandbox.TokenPath, url, url + sandbox.JWKSPath,
		sandbox.ClientID, sandbox.RedirectURI, sandbox.CampaignID, "off", "", sandbox.ClientSecret, "4321",
	}
	expectExit(t, setup(strings.Join(answers, "\r\n"), "setup"), 0, "camera", "Wrote "+path)
	cfg, err := config.Load(path)
	kt.Must(t, err)
	token, err := cfg.TillToken()
	kt.Must(t, err)
	expectExit(t, setup("246810\n", "setup", "--state-dir", k.StateDir, "--listen", "127.0.0.1:0", "--pin-file", "-"), 0)

	cfg, err = config.Load(path)
	kt.Must(t, err)
	hash, _ := cfg.PINHash()
	if same, _ := cfg.TillToken(); same != token || len(token) < 32 || !pin.Matches(hash, "246810") || cfg.Site.Name != "Team Store" || cfg.StateDir != k.StateDir {
		t.Errorf("the second setup left %+v", cfg)
	}
	if info, err := os.Stat(cfg.Fanatics.ClientSecretFile); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the secret's file is %v, %v", info, err)
	}
	expectExit(t, setup("", "doctor"), 0, "ok    permissions", "ok    credentials", "ok    scopes", "ok    clock", "warn  daemon")
	if _, err := os.Stat(k.StateDir); err == nil || len(k.Fanatics.Ledger()) > 0 {
		t.Error("doctor changed something")
	}
}

func TestDoctorNamesEachFaultWithItsRemedy(t *testing.T) {
	t.Parallel()
	write := func(k *kt.Kiosk, name, content string) {
		kt.Must(k.T, os.WriteFile(filepath.Join(k.Dir, name), []byte(content), 0o600))
	}
	front := func(k *kt.Kiosk, start func(http.Handler) *httptest.Server, handle http.HandlerFunc) {
		server := start(handle)
		k.T.Cleanup(server.Close)
		k.Set("fanatics.loyalty_url", server.URL)
	}
	for finding, spoil := range map[string]func(k *kt.Kiosk){
		"config .*did you mean site.lane": func(k *kt.Kiosk) { k.Set("site.lan", "3") },
		"secrets .*is empty.*setup":       func(k *kt.Kiosk) { write(k, "till-token", "") },
		"secrets .*hashed PIN":            func(k *kt.Kiosk) { write(k, "manager-pin", "1234") },
		"permissions .*chmod o-rwx":       func(k *kt.Kiosk) { kt.Must(k.T, os.Chmod(filepath.Join(k.Dir, "client-secret"), 0o644)) },
		"journal .*damaged.*backup":       func(k *kt.Kiosk) { k.Start().Stop(); write(k, "state/journal.db", "") },
		"camera .*no-camera":              func(k *kt.Kiosk) { k.Set("scanner.camera", filepath.Join(k.Dir, "no-camera")) },
		"scanner .*plug the scanner in":   func(k *kt.Kiosk) { k.Set("scanner.serial", filepath.Join(k.Dir, "no-port")) },
		"dns .*spelling":                  func(k *kt.Kiosk) { k.Set("fanatics.loyalty_url", "https://no..name") }, // malformed, so no query is sent
		"network .*firewall":              func(k *kt.Kiosk) { k.Fanatics.Close() },
		"tls .*ca-certificates":           func(k *kt.Kiosk) { front(k, httptest.NewTLSServer, http.NotFound) },
		"credentials .*client secret":     func(k *kt.Kiosk) { write(k, "client-secret", "mistyped") },
		"credentials .*captive portal":    func(k *kt.Kiosk) { k.Fanatics.SetOutage(sandbox.Portal) },
		"keys .*correct fanatics.jwks":    func(k *kt.Kiosk) { k.Set("fanatics.jwks_url", k.Fanatics.URL+"/other") },
		"scopes .*lacks fancash:refund":   nil,
		"clock .*72h0m0s behind.*set-ntp": func(k *kt.Kiosk) {
			front(k, httptest.NewServer, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Date", time.Now().Add(72*time.Hour).UTC().Format(http.TimeFormat))
				http.Error(w, `{"errors":["no such account"],"rc":"trace-1"}`, http.StatusNotFound)
			})
		},
	} {
		t.Run(finding, func(t *testing.T) {
			k := kt.New(t, sandbox.Options{WithheldScopes: map[bool][]string{true: {"fancash:refund"}}[spoil == nil]})
			if spoil != nil {
				spoil(k)
			}
			result := k.Command("doctor")
			if result.ExitCode != 1 || !regexp.MustCompile("FAIL  "+finding).MatchString(result.Stdout) {
				t.Errorf("exit code %d:\n%s", result.ExitCode, result.Stdout)
			}
		})
	}
}

func TestDoctorChecksARunningDaemon(t *testing.T) {
	k := newKiosk(t).StartOnline()
	k.Settled(k.Sell("5", k.Customer(40)).ID)
	expectExit(t, k.Command("doctor"), 0, "is running", "sales: 1, unsettled: 0")
}

func TestCertifyTellsAKindFanaticsFromAHarshOneAndUndoesItsSpending(t *testing.T) {
	for harsh, refuted := range map[bool]string{
		false: "[]",
		true:  "[invalid-grant lookup-holds auth-repeat-id auth-repeat-first void-repeat capture-repeat-words capture-repeat-id refund-repeat trace-id envelope]",
	} {
		t.Run(fmt.Sprint("harsh ", harsh), func(t *testing.T) {
			t.Parallel()
			k := kt.New(t, sandbox.Options{Harsh: harsh})
			fan := k.Fanatics.AddCustomer(redeem.Dollar)
			result := kt.Run(t, k.Fanatics.Code(fan), "certify", "-", "--yes", "--json", "--config", k.ConfigPath)
			var got []string
			for _, a := range printed[certify.Result](t, result).Assumptions {
				if a.Verdict == certify.Refuted {
					got = append(got, a.ID)
				} else if a.Vital && a.Verdict != certify.Confirmed {
					t.Errorf("%+v", a)
				}
			}
			ledger := k.Fanatics.Ledger()
			if fmt.Sprint(got) != refuted || k.Fanatics.Balance(fan) != redeem.Dollar || len(ledger) != 2 || !ledger[0].Test || !ledger[1].Test {
				t.Errorf("refuted: %v; the ledger is %+v", got, ledger)
			}
			for _, secret := range k.Fanatics.Secrets() {
				if strings.Contains(result.Stdout, secret) {
					t.Error("the output holds a secret")
				}
			}
		})
	}
}

func TestCertifyNeedsConfirmationAndOwnsUpToALostReply(t *testing.T) {
	k := newKiosk(t)
	photo := filepath.Join(k.Dir, "phone.png")
	frame, err := phone.Frame(k.Customer(1), phone.Nominal, 1)
	kt.Must(t, err)
	savePNG(t, photo, frame)
	expectExit(t, kt.Run(t, "no\n", "certify", photo, "--config", k.ConfigPath), 1, "not confirmed")
	if k.Fanatics.Calls("token") > 0 {
		t.Error("something was sent")
	}
	expectExit(t, kt.Run(t, "yes\n", "certify", photo, "--config", k.ConfigPath), 0,
		"{auth_transaction_id: string}", `code: "DUPLICATE_REFERENCE"`, "not testable", "repeated_refunds_rejected = true", "was $1.00, and is now $1.00")

	k.Fanatics.Plan("capture", sandbox.LoseReply)
	result := k.Command("certify", photo, "--yes", "--json")
	var trial certify.Result
	kt.Must(t, json.Unmarshal([]byte(result.Stdout), &trial))
	expectExit(t, result, 1, "unknown result", "from $1.00 to $0.97")
	if trial.Verdict("capture") != certify.NotTestable {
		t.Errorf("a lost reply made capture %s", trial.Verdict("capture"))
	}
}

func TestTheDaemonTellsSystemdThatItIsReadyAndAlive(t *testing.T) {
	k := newKiosk(t)
	address := &net.UnixAddr{Name: fmt.Sprintf("@fancash-test-%d", os.Getpid()), Net: "unixgram"}
	systemd, err := net.ListenUnixgram("unixgram", address)
	kt.Must(t, err)
	defer systemd.Close()
	kt.Must(t, systemd.SetDeadline(time.Now().Add(kt.Patience)))
	k.Env = []string{"NOTIFY_SOCKET=" + address.Name, "WATCHDOG_USEC=400000"}
	k.Fanatics.Close()
	k.Start()
	await := func(state string) {
		for message := make([]byte, 256); !strings.Contains(string(message), state); {
			_, err := systemd.Read(message)
			kt.Must(t, err)
		}
	}
	for _, state := range []string{"READY=1", "WATCHDOG=1", "STATUS=link down"} {
		await(state)
	}

}

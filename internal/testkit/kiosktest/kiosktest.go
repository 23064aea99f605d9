// Package kiosktest runs the built binary against a sandbox, for tests.
package kiosktest

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
	"fancash-kiosk/store"
)

// The till's token and the manager's PIN of every test kiosk.
const (
	Token = "till-token-for-tests"
	PIN   = "135790"
)

// Patience is how long a test waits for anything. It is long, and tests nothing about speed.
const Patience = 30 * time.Second

// Kiosk is one lane's files, and its daemon while that runs.
type Kiosk struct {
	T          testing.TB
	Fanatics   *sandbox.Server
	Dir        string // holds the config and the secrets
	ConfigPath string
	StateDir   string
	Env        []string // added to the daemon's environment
	URL        string   // set by Start, and the same after a restart

	settings   map[string]string
	output     output
	process    *exec.Cmd
	exited     chan error
	collisions int
}

const maxCollisions = 90 // seconds; TCP keeps a closed connection's port for 60

var pinHash = sync.OnceValues(func() (redeem.Secret, error) { return pin.Hash(PIN) })

// NewSandbox runs a sandbox on loopback until the test ends.
func NewSandbox(t testing.TB, opts sandbox.Options) *sandbox.Server {
	t.Helper()
	fanatics, err := sandbox.Listen("127.0.0.1:0", opts)
	Must(t, err)
	t.Cleanup(fanatics.Close)
	return fanatics
}

// New makes a sandbox and the files of a kiosk with no camera. It starts no daemon.
func New(t testing.TB, opts sandbox.Options) *Kiosk {
	t.Helper()
	return NewWithSandbox(t, NewSandbox(t, opts))
}

// NewEmpty makes an empty folder for a lane whose config a command will write.
func NewEmpty(t testing.TB, fanatics *sandbox.Server) *Kiosk {
	dir := t.TempDir()
	k := &Kiosk{T: t, Fanatics: fanatics, Dir: dir, ConfigPath: filepath.Join(dir, "config.toml"), StateDir: filepath.Join(dir, "state")}
	t.Cleanup(func() {
		k.Kill()
		if log := k.Log(); strings.Contains(log, "DATA RACE") {
			t.Errorf("the daemon has a data race:\n%s", log)
		} else if t.Failed() {
			t.Logf("the daemon's log ends:\n%s", log[max(0, len(log)-4000):])
		}
	})
	return k
}

// NewWithSandbox is [New] for a lane that shares an existing sandbox.
func NewWithSandbox(t testing.TB, fanatics *sandbox.Server) *Kiosk {
	t.Helper()
	k := NewEmpty(t, fanatics)
	hash, err := pinHash()
	Must(t, err)
	for name, content := range map[string]string{"client-secret": sandbox.ClientSecret, "till-token": Token, "manager-pin": string(hash)} {
		Must(t, os.WriteFile(filepath.Join(k.Dir, name), []byte(content+"\n"), 0o600))
	}
	k.settings = map[string]string{
		"listen": "127.0.0.1:0", "state_dir": k.StateDir, "scanner.camera": "off",
		"site.id": "store-12", "site.lane": "3", "site.country_code": "USA", "site.subdivision": "NY", "site.time_zone": "America/New_York",
		"fanatics.token_url": fanatics.URL + sandbox.TokenPath, "fanatics.loyalty_url": fanatics.URL,
		"fanatics.jwks_url": fanatics.URL + sandbox.JWKSPath, "fanatics.client_id": sandbox.ClientID,
		"fanatics.redirect_uri": sandbox.RedirectURI, "fanatics.campaign_id": sandbox.CampaignID,
	}
	return k.Set("sale.hold_wait", "20s") // so that a busy machine does not turn an online sale into an offline one
}

// Set changes a key of the config, such as "offline.max_sale", for the next start.
func (k *Kiosk) Set(key, value string) *Kiosk {
	k.settings[key] = value
	var text strings.Builder
	for key, value := range k.settings {
		fmt.Fprintf(&text, "%s = %q\n", key, value)
	}
	Must(k.T, os.WriteFile(k.ConfigPath, []byte(text.String()), 0o600))
	return k
}

var listening = regexp.MustCompile(`msg=listening url=(https?://(\S+))`)

// Start runs the daemon and waits until it listens.
func (k *Kiosk) Start() *Kiosk {
	k.T.Helper()
	before := len(k.Log())
	process, exited := exec.Command(Binary, "run", "--config", k.ConfigPath), make(chan error, 1)
	process.Env, process.Stdout, process.Stderr = append(os.Environ(), k.Env...), &k.output, &k.output
	Must(k.T, process.Start())
	go func() { exited <- process.Wait() }()
	k.process, k.exited = process, exited
	var match []string
	Eventually(k.T, "the daemon listens", func() bool {
		match = listening.FindStringSubmatch(k.Log()[before:])
		return match != nil || len(exited) > 0
	})
	if match == nil && strings.Contains(k.Log()[before:], "address already in use") && k.collisions < maxCollisions {
		k.collisions++ // another connection has taken the port since the last run
		k.Kill()
		time.Sleep(time.Second)
		return k.Start()
	}
	if match == nil {
		k.T.Fatalf("the daemon did not start: %s", k.Log()[before:])
	}
	k.URL = match[1]
	if k.settings == nil { // the config is not the test's
		return k
	}
	return k.Set("listen", match[2])
}

// StartOnline is Start, and also waits until the daemon has reached the sandbox.
func (k *Kiosk) StartOnline() *Kiosk {
	k.T.Helper()
	k.Start().AwaitLink(redeem.LinkUp)
	return k
}

// PID is the daemon's process id.
func (k *Kiosk) PID() int { return k.process.Process.Pid }

// Stop sends SIGTERM, and fails the test unless the daemon then exits cleanly.
func (k *Kiosk) Stop() {
	k.T.Helper()
	Must(k.T, k.signal(syscall.SIGTERM))
}

// Kill sends SIGKILL.
func (k *Kiosk) Kill() { _ = k.signal(syscall.SIGKILL) }

func (k *Kiosk) signal(signal syscall.Signal) error {
	if k.process == nil {
		return nil
	}
	_ = k.process.Process.Signal(signal) // it may have exited by itself
	select {
	case err := <-k.exited:
		k.process = nil
		return err
	case <-time.After(Patience):
		return fmt.Errorf("the daemon is still there after %v", signal)
	}
}

// Log is all that the daemon has printed, over every start.
func (k *Kiosk) Log() string { return k.output.String() }

// Result is how a command ended.
type Result struct {
	Stdout, Stderr string
	ExitCode       int
}

// Command runs a subcommand with this kiosk's config.
func (k *Kiosk) Command(args ...string) Result {
	k.T.Helper()
	return Run(k.T, "", append(args, "--config", k.ConfigPath)...)
}

// Join runs the join command, which must succeed.
func (k *Kiosk) Join(invitation string) {
	k.T.Helper()
	if result := k.Command("join", invitation); result.ExitCode != 0 {
		k.T.Fatalf("join gave %+v", result)
	}
}

// Run runs the binary to its end.
func Run(t testing.TB, stdin string, args ...string) Result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), Binary, args...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(stdin), &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return Result{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

// Audit waits for every sale to settle, stops the daemon, and checks the
// journal against the sandbox's ledger. It returns the sales.
func (k *Kiosk) Audit() (sales []redeem.Sale) {
	k.T.Helper()
	Eventually(k.T, "every sale is settled", func() bool { return k.Status().Queue.Unsettled == 0 })
	k.Stop()
	journal, err := store.OpenReadOnly(k.StateDir)
	Must(k.T, err)
	defer journal.Close()
	for sale, err := range journal.Sales(store.Query{}) {
		Must(k.T, err)
		sales = append(sales, sale)
	}
	Must(k.T, k.Fanatics.Ledger().Audit(sales))
	return sales
}

type output struct {
	mu   sync.Mutex
	text strings.Builder
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

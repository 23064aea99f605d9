// Package settings reads and checks the TOML files of a lane and of a hub.
// Package config exports the lane's part, with every method of its types.
package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/netip"
	"path/filepath"
	"time"

	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/language"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/redeem"
)

// Config is a checked configuration. Its paths are absolute.
type Config struct {
	Listen   string
	StateDir string
	Site     Site
	Fanatics Fanatics
	Scanner  Scanner
	Offline  redeem.OfflinePolicy
	Sale     Sale
	API      API
	Manager  Manager
	// Retention is how long settled sales are kept; zero is for ever.
	Retention time.Duration
	// LogLevel is the lowest level that the daemon logs.
	LogLevel slog.Level
	// RemoteListen is a second address, which serves only TLS. It is empty if the lane has none.
	RemoteListen string
	Printer      Printer

	isHub   bool
	fromHub *fromHub // nil unless the lane follows its hub
}

// ProgramOf is the program that a config is for. It is not a method, because package
// config publishes every method of Config.
func ProgramOf(c *Config) program.Name {
	if c.isHub {
		return program.Hub
	}
	return program.Kiosk
}

// Site is where the kiosk stands.
type Site struct {
	ID, Lane, Name           string
	CountryCode, Subdivision string
	TimeZone                 *time.Location
	DayStartsAt              time.Duration // when the business day starts, on the clock of TimeZone
	Languages                language.List // of the screens and the receipts, as in "en,es"; empty for English
}

// Fanatics holds the service's addresses, our credentials, and how to call it.
type Fanatics struct {
	TokenURL, LoyaltyURL, JWKSURL string
	ClientID, ClientSecretFile    string
	RedirectURI, CampaignID       string
	Issuer                        string
	Timeout, ProbeInterval        time.Duration
	TestTransactions              bool
	RepeatedRefundsRejected       bool
}

// Scanner names the devices that read codes.
type Scanner struct {
	Camera, Replay, Serial string
	// Mode and Controls are as scanner.Options takes them.
	Mode, Controls string
	// RepeatWindow is how long a phone must go unread before it can pay again.
	RepeatWindow time.Duration
	// Keyboard is the path of a keyboard-mode barcode scanner.
	Keyboard string

	command string // as JSON, because a slice would stop programs from comparing a Scanner with ==
}

// Sale holds the timeouts and the rules of a sale at the lane.
type Sale struct {
	HoldWait, ScanLifetime, Lifetime, CancelWindow time.Duration

	ScanFirst          bool // a scan may pay for a sale that is entered after it
	CancelNeedsManager bool // the cashier's screen asks for a PIN to cancel a paid sale
	CentsFirst         bool // on the cashier's screen, 850 is $8.50
}

// API says who may connect.
type API struct {
	TokenFile               string
	TLSCertFile, TLSKeyFile string
	ScreenNetworks          []netip.Prefix // where, beyond this machine, the screens may be opened

	RemoteCertFile, RemoteKeyFile string // for RemoteListen
	TillsFile                     string // the named tills
}

// Manager says who may sign in to the manager's page, and for how long.
type Manager struct {
	PINFile   string
	Session   time.Duration
	StaffFile string // the named managers
}

// Default returns every default. Secret files are looked for in dir.
func Default(dir string) Config {
	return Config{
		Listen: "127.0.0.1:8470", StateDir: "/var/lib/fancash-kiosk",
		Site:     Site{TimeZone: time.Local},
		Fanatics: Fanatics{ClientSecretFile: defaultSecretFile(dir), Timeout: link.DefaultCallTimeout, ProbeInterval: link.DefaultProbeInterval},
		Scanner:  Scanner{Camera: "auto", RepeatWindow: lane.DefaultRepeatWindow},
		Offline: redeem.OfflinePolicy{
			Enabled: true, MaxSale: 25 * redeem.Dollar, MaxCustomer: 50 * redeem.Dollar, MaxTotal: 500 * redeem.Dollar,
			MaxDuration: 4 * time.Hour, MinValidity: offline.DefaultMinValidity, LossWindow: offline.DefaultLossWindow,
		},
		Sale: Sale{HoldWait: lane.DefaultHoldWait, ScanLifetime: lane.DefaultScanLifetime, Lifetime: lane.DefaultSaleLifetime, CancelWindow: sale.DefaultCancelWindow, ScanFirst: true},
		API: API{
			TokenFile: filepath.Join(dir, "till-token"), RemoteCertFile: filepath.Join(dir, remoteCertFile), RemoteKeyFile: filepath.Join(dir, "remote.key"),
			TillsFile: filepath.Join(dir, "tills"),
		},
		Manager:   Manager{PINFile: filepath.Join(dir, "manager-pin"), Session: 15 * time.Minute, StaffFile: filepath.Join(dir, "staff")},
		Printer:   Printer{Columns: defaultColumns},
		Retention: 7 * 365 * day,
	}
}

// Load reads and checks a lane's file. At a joined lane it lays the hub's settings over it.
func Load(path string) (Config, error) {
	own, err := load(program.Kiosk, path, Parse)
	if err != nil {
		return own, err
	}
	return *withFollowed(&own), nil
}

func load[T any](name program.Name, path string, parse func(path, text string) (T, error)) (none T, err error) {
	text, err := readText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return none, fmt.Errorf("%w; run %s setup, or name the file with --config", err, name)
	}
	if err != nil {
		return none, err
	}
	return parse(path, text)
}

// Parse checks a lane's text as if it stood in the file at path.
func Parse(path, text string) (Config, error) {
	return parse(path, text, Default, (*Config).settings, (*Config).conflicts)
}

func parse[T any](path, text string, defaults func(dir string) T, keys func(*T, string) []setting, conflicts func(*T) []mistake) (none T, err error) {
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return none, err
	}
	c := defaults(dir)
	mistakes := apply(text, keys(&c, dir))
	if len(mistakes) == 0 {
		mistakes = conflicts(&c)
	}
	errs := make([]error, 0, len(mistakes))
	for _, m := range mistakes[:min(len(mistakes), maxMistakes)] {
		errs = append(errs, m.in(path))
	}
	if len(errs) > 0 {
		return none, errors.Join(errs...)
	}
	return c, nil
}

func (c *Config) conflicts() (mistakes []mistake) {
	if (c.API.TLSCertFile == "") != (c.API.TLSKeyFile == "") {
		mistakes = append(mistakes, mistake{text: "set both api.tls_cert_file and api.tls_key_file, or neither"})
	}
	if err := CheckPlainListen(c.Listen); err != nil && c.API.TLSCertFile == "" {
		mistakes = append(mistakes, mistake{text: fmt.Sprintf("listen %v, and give other machines an address with: fancash-kiosk setup --remote-listen :8472", err)})
	}
	if samePort(c.Listen, c.RemoteListen) {
		mistakes = append(mistakes, mistake{text: "remote_listen has the same port as listen; give remote_listen a port of its own"})
	}
	return mistakes
}

// CheckPlainListen reports whether an address may be served without TLS.
func CheckPlainListen(listen string) error {
	if err := address(&listen)(listen); err != nil {
		return err
	}
	if !listensOnLoopback(listen) {
		return errors.New("is open to the network, which needs TLS; listen on 127.0.0.1")
	}
	return nil
}

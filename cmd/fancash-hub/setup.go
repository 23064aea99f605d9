package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"reflect"
	"slices"
	"time"

	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/setup"
)

type setupCmd struct {
	setup.Flags
	MaxVenue       string   `help:"The most that all lanes together may have taken offline; 5000.00 by default." placeholder:"AMOUNT"`
	MaxAlone       string   `help:"The most that a lane may take offline while the hub is silent; 100.00 by default." placeholder:"AMOUNT"`
	DatabaseFile   string   `help:"A file to take a PostgreSQL address from, or - for standard input. By default SQLite is used." placeholder:"FILE"`
	Listen         string   `help:"By default :8471, which is every address of this machine." placeholder:"ADDR"`
	StateDir       string   `help:"By default /var/lib/fancash-hub." placeholder:"DIR"`
	Host           []string `help:"Make a new certificate that also has this name or address; it always has the machine's own." placeholder:"NAME"`
	NewCertificate bool     `help:"Replace the certificate for browsers."`
	NewAPIToken    bool     `name:"new-api-token" help:"Replace the API's token."`
}

func (setupCmd) Help() string {
	return `Without flags it asks for everything. With flags it asks only for what is still missing. ` +
		`Run it again to change something: all else is kept, settings that you added by hand too.

Examples:

	sudo fancash-hub setup
	sudo fancash-hub setup --host hub.example --no-input`
}

func (c setupCmd) questions(database string) []setup.Question {
	return append(c.Questions(), []setup.Question{
		{Key: "offline.max_venue", Flag: "--max-venue", Given: c.MaxVenue, Text: "The most that the venue risks offline, in dollars", ByDefault: "5000.00"},
		{Key: "offline.max_alone", Flag: "--max-alone", Given: c.MaxAlone, Optional: true},
		{Key: "database", Flag: "--database-file", Given: database, Optional: true},
		{Key: "listen", Flag: "--listen", Given: c.Listen, Optional: true},
		{Key: "state_dir", Flag: "--state-dir", Given: c.StateDir, Optional: true},
	}...)
}

func (c setupCmd) Run(ctx context.Context, inv *invocation) error {
	if i := slices.IndexFunc(c.Host, func(host string) bool { return !certificate.IsHost(host) }); i >= 0 {
		return fmt.Errorf("--host: %.80q is not a name or an IP address, like hub.example; give it without a port", c.Host[i])
	}
	database, err := c.databaseAddress(inv)
	if err != nil {
		return fmt.Errorf("--database-file: %w", err)
	}
	draft, err := settings.OpenHubDraft(inv.configPath)
	if err != nil {
		return err
	}
	interview := setup.Interview{Flags: c.Flags, Prompter: inv.prompter, Path: inv.configPath, Draft: draft, AskAll: reflect.ValueOf(c).IsZero()}
	plan, err := interview.Plan(ctx, c.questions(database), func(path, text string) (settings.Config, error) {
		hub, err := settings.ParseHub(path, text)
		return hub.Config, err
	})
	if err != nil {
		return err
	}
	plan.NewTillToken = c.NewAPIToken
	selfMade := draft.Get("api.tls_cert_file")+draft.Get("api.tls_key_file") == ""
	if err := c.planCertificate(&plan, selfMade); err != nil {
		return err
	}
	if err := plan.Write(inv.stdout); err != nil {
		return err
	}
	fmt.Fprint(inv.stdout, "\nNext:\n\n  sudo systemctl enable fancash-hub && sudo systemctl restart fancash-hub\n  sudo fancash-hub doctor\n"+
		"  sudo fancash-hub invite    # once for each lane\n")
	printSignInHelp(inv.stdout, &plan.Config, selfMade)
	return nil
}

// databaseAddress reads a file rather than a flag, since the address may hold a password.
func (c setupCmd) databaseAddress(inv *invocation) (string, error) {
	if c.DatabaseFile == "" {
		return "", nil
	}
	return inv.prompter.ReadLine(c.DatabaseFile)
}

// planCertificate adds a new certificate to the plan if one was asked for or none is
// usable. It never replaces a certificate that the config names: the venue supplied that.
func (c setupCmd) planCertificate(plan *setup.Plan, selfMade bool) (err error) {
	cfg, wanted := &plan.Config, c.NewCertificate || len(c.Host) > 0
	old, loadErr := tls.LoadX509KeyPair(cfg.API.TLSCertFile, cfg.API.TLSKeyFile)
	switch {
	case !selfMade && wanted:
		return errors.New("nothing was written: the config names a certificate of your own; renew that, or remove api.tls_cert_file and api.tls_key_file")
	case !selfMade, loadErr == nil && !wanted:
		return nil
	}
	listensOn, _, _ := net.SplitHostPort(cfg.Listen) // parsing the config has checked the address
	hosts := slices.Concat(c.Host, []string{certificate.OwnHost(listensOn)}, certificate.OwnHosts())
	if loadErr == nil {
		hosts = append(hosts, old.Leaf.DNSNames...)
		for _, ip := range old.Leaf.IPAddresses {
			hosts = append(hosts, ip.String())
		}
	}
	slices.Sort(hosts)
	plan.Certificate, plan.CertificateKey, err = certificate.New(cfg.Site.ID, slices.Compact(hosts), time.Now())
	return err
}

func printSignInHelp(w io.Writer, cfg *settings.Config, selfMade bool) {
	host, port, _ := net.SplitHostPort(cfg.Listen) // parsing the config has checked the address
	address := "https://" + net.JoinHostPort(certificate.OwnHost(host), port)
	fmt.Fprintf(w, "\nManagers sign in at %s/manager\n", address)
	if served, err := tls.LoadX509KeyPair(cfg.API.TLSCertFile, cfg.API.TLSKeyFile); err == nil && selfMade {
		fmt.Fprintf(w, "A browser warns at first. Go on if the certificate that it shows has this SHA-256:\n\n  %s\n\n"+
			"To end the warning, install %s/authority.crt on the phone or the desk.\n", certificate.Fingerprint(served.Certificate[0]), address)
	}
}

package main

import (
	"context"
	"fmt"
	"reflect"

	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/setup"
)

type setupCmd struct {
	setup.Flags
	setup.CertificateFlags
	MaxVenue       string `help:"The most that all lanes together may have taken offline; 5000.00 by default." placeholder:"AMOUNT"`
	MaxAlone       string `help:"The most that a lane may take offline while the hub is silent; 100.00 by default." placeholder:"AMOUNT"`
	DatabaseFile   string `help:"A file to take a PostgreSQL address from, or - for standard input. By default SQLite is used." placeholder:"FILE"`
	WebhookURLFile string `name:"webhook-url-file" help:"A file to take the address for alerts from, such as a Slack or Teams webhook, or - for standard input." placeholder:"FILE"`
	Listen         string `help:"By default :8471, which is every address of this machine." placeholder:"ADDR"`
	StateDir       string `help:"By default /var/lib/fancash-hub." placeholder:"DIR"`
	NewAPIToken    bool   `name:"new-api-token" help:"Replace the API's token."`
}

func (setupCmd) Help() string {
	return `Without flags it asks for everything. With flags it asks only for what is still missing. ` +
		`Run it again to change something: all else is kept, settings that you added by hand too.

Examples:

	sudo fancash-hub setup
	sudo fancash-hub setup --host hub.example --no-input`
}

func (c setupCmd) questions(database, webhook string) []setup.Question {
	return append(c.Questions(), []setup.Question{
		{Key: "offline.max_venue", Flag: "--max-venue", Given: c.MaxVenue, Text: "The most that the venue risks offline, in dollars", ByDefault: "5000.00"},
		{Key: "offline.max_alone", Flag: "--max-alone", Given: c.MaxAlone, Optional: true},
		{Key: "database", Flag: "--database-file", Given: database, Optional: true},
		{Key: "alerts.webhook_url", Flag: "--webhook-url-file", Given: webhook, Optional: true},
		{Key: "listen", Flag: "--listen", Given: c.Listen, Optional: true},
		{Key: "state_dir", Flag: "--state-dir", Given: c.StateDir, Optional: true},
	}...)
}

func (c setupCmd) Run(ctx context.Context, inv *invocation) error {
	if err := c.CheckHosts(); err != nil {
		return err
	}
	database, err := readAddress(inv, c.DatabaseFile)
	if err != nil {
		return fmt.Errorf("--database-file: %w", err)
	}
	webhook, err := readAddress(inv, c.WebhookURLFile)
	if err != nil {
		return fmt.Errorf("--webhook-url-file: %w", err)
	}
	draft, err := settings.OpenHubDraft(inv.configPath)
	if err != nil {
		return err
	}
	interview := setup.Interview{Flags: c.Flags, Prompter: inv.prompter, Path: inv.configPath, Draft: draft, AskAll: reflect.ValueOf(c).IsZero()}
	plan, err := interview.Plan(ctx, c.questions(database, webhook), func(path, text string) (settings.Config, error) {
		hub, err := settings.ParseHub(path, text)
		return hub.Config, err
	})
	if err != nil {
		return err
	}
	plan.NewTillToken = c.NewAPIToken
	if err := plan.AddCertificate(c.CertificateFlags, draft); err != nil {
		return err
	}
	if err := plan.Write(inv.stdout); err != nil {
		return err
	}
	fmt.Fprint(inv.stdout, "\nNext:\n\n  sudo systemctl enable fancash-hub && sudo systemctl restart fancash-hub\n  sudo fancash-hub doctor\n"+
		"  sudo fancash-hub invite --uses N    # one line for N lanes\n")
	fmt.Fprintf(inv.stdout, "\nManagers sign in at https://%s/manager\n", certificate.OwnAddress(plan.Config.Listen))
	plan.PrintTrustHelp(inv.stdout)
	if draft.Get("alerts.webhook_url") == "" {
		fmt.Fprintln(inv.stdout, "\nTo be told of trouble in Slack or Teams, run: sudo fancash-hub setup --webhook-url-file -")
	} else {
		fmt.Fprintln(inv.stdout, "\nTo try the alerts, run: sudo fancash-hub doctor --test-alert")
	}
	return nil
}

// readAddress reads a file rather than a flag, since the address is or may hold a secret.
func readAddress(inv *invocation, file string) (string, error) {
	if file == "" {
		return "", nil
	}
	return inv.prompter.ReadLine(file)
}

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/app/pin"
	"fancash-kiosk/internal/disk/textfile"
	"fancash-kiosk/internal/tech/setup"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

type setupCmd struct {
	SiteID           string `help:"The shop's id, like store-12." placeholder:"ID"`
	Lane             string `help:"The lane, like 3."`
	SiteName         string `help:"The shop's name, for receipts." placeholder:"NAME"`
	CountryCode      string `help:"Three letters; USA by default." placeholder:"CODE"`
	Subdivision      string `help:"The state, like NY." placeholder:"CODE"`
	TimeZone         string `help:"Like America/New_York; by default the machine's." placeholder:"ZONE"`
	DayStartsAt      string `help:"When the business day starts, like 04:00; by default midnight." placeholder:"TIME"`
	TokenURL         string `name:"token-url" help:"From Fanatics." placeholder:"URL"`
	LoyaltyURL       string `name:"loyalty-url" help:"From Fanatics." placeholder:"URL"`
	JWKSURL          string `name:"jwks-url" help:"From Fanatics; optional." placeholder:"URL"`
	ClientID         string `help:"From Fanatics." placeholder:"ID"`
	RedirectURI      string `name:"redirect-uri" help:"Exactly as registered with Fanatics." placeholder:"URL"`
	CampaignID       string `help:"From Fanatics." placeholder:"ID"`
	ClientSecretFile string `help:"A file to take the client secret from, or - for standard input." placeholder:"FILE"`
	PINFile          string `name:"pin-file" help:"A file to take the manager's PIN from, or - for standard input." placeholder:"FILE"`
	Camera           string `help:"auto, off, or a device's path." placeholder:"DEVICE"`
	Serial           string `help:"A USB serial barcode scanner's path." placeholder:"DEVICE"`
	Listen           string `help:"By default 127.0.0.1:8470." placeholder:"ADDR"`
	StateDir         string `help:"By default /var/lib/fancash-kiosk." placeholder:"DIR"`
	NewTillToken     bool   `help:"Replace the till's token."`
	NoInput          bool   `help:"Never ask; fail if something is missing."`
	ListCameras      bool   `help:"Only list the cameras."`
}

func (setupCmd) Help() string {
	return `Without flags it asks for everything. With flags it asks only for what is still missing. ` +
		`Run it again to change something: all else is kept, settings that you added by hand too.

Examples:

	sudo fancash-kiosk setup
	sudo fancash-kiosk setup --pin-file - --no-input <<< 135790`
}

// question is one setting that setup takes from a flag or asks for.
type question struct {
	key, flag, given string
	text             string // empty if it is never asked
	byDefault        string
	optional         bool
	// suggested is offered at a terminal. Elsewhere the question is left out, so
	// that a script's piped answers stay in step.
	suggested string
}

func (c setupCmd) questions() []question {
	return []question{
		{key: "site.id", flag: "--site-id", given: c.SiteID, text: "Shop id, like store-12"},
		{key: "site.lane", flag: "--lane", given: c.Lane, text: "Lane, like 3"},
		{key: "site.name", flag: "--site-name", given: c.SiteName, text: "Shop name for receipts", optional: true},
		{key: "site.country_code", flag: "--country-code", given: c.CountryCode, text: "Country", byDefault: "USA"},
		{key: "site.subdivision", flag: "--subdivision", given: c.Subdivision, text: "State, like NY"},
		{key: "site.time_zone", flag: "--time-zone", given: c.TimeZone, text: "Time zone, like America/New_York, if not this machine's", optional: true},
		{key: "site.day_starts_at", flag: "--day-starts-at", given: c.DayStartsAt, text: "The business day starts at", optional: true, suggested: "04:00"},
		{key: "fanatics.token_url", flag: "--token-url", given: c.TokenURL, text: "Fanatics token address"},
		{key: "fanatics.loyalty_url", flag: "--loyalty-url", given: c.LoyaltyURL, text: "Fanatics loyalty address"},
		{key: "fanatics.jwks_url", flag: "--jwks-url", given: c.JWKSURL, text: "Fanatics signing keys (JWKS) address", optional: true},
		{key: "fanatics.client_id", flag: "--client-id", given: c.ClientID, text: "Client id"},
		{key: "fanatics.redirect_uri", flag: "--redirect-uri", given: c.RedirectURI, text: "Redirect address, exactly as registered"},
		{key: "fanatics.campaign_id", flag: "--campaign-id", given: c.CampaignID, text: "Campaign id"},
		{key: "scanner.camera", flag: "--camera", given: c.Camera, text: "Camera: a number above, auto or off", byDefault: "auto"},
		{key: "scanner.serial", flag: "--serial", given: c.Serial, text: "USB serial scanner, like /dev/ttyACM0", optional: true},
		{key: "listen", flag: "--listen", given: c.Listen, optional: true},
		{key: "state_dir", flag: "--state-dir", given: c.StateDir, optional: true},
	}
}

func (c setupCmd) Run(ctx context.Context, inv *invocation) error {
	if c.ListCameras {
		listCameras(inv.stdout)
		return nil
	}
	draft, err := config.OpenDraft(inv.configPath)
	if err != nil {
		return err
	}
	if err := setup.CheckWritable(inv.configPath); err != nil {
		return err
	}
	talk := interview{setupCmd: c, inv: inv, prompter: newPrompter(inv), draft: draft, askAll: c == setupCmd{}}
	for _, q := range c.questions() {
		if err := talk.settle(ctx, q); err != nil {
			return err
		}
	}
	plan, err := talk.plan(ctx)
	if err != nil {
		return err
	}
	written, err := plan.Write()
	for _, path := range written {
		fmt.Fprintln(inv.stdout, "Wrote", path)
	}
	if risk := health.ForgeryRisk(&plan.Config); err == nil && risk != "" {
		fmt.Fprintln(inv.stdout, "\n"+risk)
	}
	if err == nil && draft.Get("site.day_starts_at") == "" {
		fmt.Fprintln(inv.stdout, "\nThe business day starts at midnight. To keep a night game in one day, run setup with --day-starts-at 04:00.")
	}
	if err == nil {
		fmt.Fprintf(inv.stdout, "\nGive the till the token in %s. Then:\n\n"+
			"  sudo systemctl enable fancash-kiosk && sudo systemctl restart fancash-kiosk\n  sudo fancash-kiosk doctor\n", plan.Config.API.TokenFile)
	}
	return err
}

func listCameras(w io.Writer) []scanner.Camera {
	cameras, passedOver := scanner.FindCameras()
	for _, reason := range passedOver {
		fmt.Fprintln(w, books.Printable(reason))
	}
	if len(cameras) == 0 {
		fmt.Fprintln(w, "No camera is plugged in. With auto, one that is plugged in later is used.")
	}
	for i, camera := range cameras {
		fmt.Fprintf(w, "  %d  %s  %s\n", i+1, books.Printable(camera.Name), camera.Path)
	}
	return cameras
}

type interview struct {
	setupCmd
	*prompter
	inv    *invocation
	draft  *config.Draft
	askAll bool
}

func (t *interview) settle(ctx context.Context, q question) error {
	current := cmp.Or(q.given, t.draft.Get(q.key), q.byDefault)
	missing := current == "" && !q.optional
	if q.text == "" || (!t.askAll && !missing) || (q.suggested != "" && t.terminal == nil) {
		if err := t.draft.Set(q.key, current); err != nil {
			return fmt.Errorf("%s: %w", q.flag, err)
		}
		return nil
	}
	current = cmp.Or(current, q.suggested)
	var cameras []scanner.Camera
	if q.key == "scanner.camera" {
		cameras = listCameras(t.out)
	}
	if hint := cmp.Or(current, "optional"); !missing {
		q.text += " [" + books.Printable(hint) + "]"
	}
	return t.insist(ctx, t.ask, q.text, q.flag, func(answer string) error {
		if n, err := strconv.Atoi(answer); err == nil && n >= 1 && n <= len(cameras) {
			answer = cameras[n-1].Path
		}
		if answer == "" && missing {
			return errors.New("this is needed")
		}
		return t.draft.Set(q.key, cmp.Or(answer, current))
	})
}

// insist asks until take accepts the answer.
func (t *interview) insist(ctx context.Context, ask func(context.Context, string) (string, error), text, flag string, take func(string) error) error {
	for !t.NoInput {
		answer, err := ask(ctx, text)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return fmt.Errorf("nothing was written: %w", err)
		}
		if err = take(answer); err == nil {
			return nil
		}
		fmt.Fprintf(t.out, "  %v\n", err)
		if t.terminal == nil { // piped answers would now be out of step
			return fmt.Errorf("nothing was written: %w", err)
		}
	}
	if take("") == nil {
		return nil
	}
	return fmt.Errorf("nothing was written: %s is missing", flag)
}

func (t *interview) plan(ctx context.Context) (plan setup.Plan, err error) {
	plan = setup.Plan{Path: t.inv.configPath, Text: t.draft.Text(), NewTillToken: t.NewTillToken}
	if plan.Config, err = config.Parse(plan.Path, plan.Text); err != nil {
		return plan, err
	}
	_, secretErr := plan.Config.ClientSecret()
	err = t.secret(ctx, "Client secret", "--client-secret-file", t.ClientSecretFile, secretErr != nil, t.askAll, func(secret string) error {
		plan.ClientSecret = redeem.Secret(secret)
		return nil
	})
	if err != nil {
		return plan, err
	}
	hash, _ := plan.Config.PINHash() // one that cannot be read is as good as none
	offer := t.askAll || (hash == "" && t.terminal != nil)
	err = t.secret(ctx, "Manager's PIN, 4 to 12 digits", "--pin-file", t.PINFile, false, offer, func(digits string) (err error) {
		if t.PINFile == "" && t.terminal != nil {
			if again, _ := t.askHidden(ctx, "The PIN again"); again != digits {
				return errors.New("the two PINs differ")
			}
		}
		plan.PINHash, err = pin.Hash(redeem.Secret(digits))
		return err
	})
	return plan, err
}

// secret passes take a new secret, if there is one. Secrets never come in
// flags, where any user of the machine could read them.
func (t *interview) secret(ctx context.Context, text, flag, file string, needed, offer bool, take func(string) error) error {
	if file != "" {
		content, err := t.inv.readInput(file)
		if err == nil {
			content, err = textfile.Line(content)
		}
		if err == nil {
			err = take(content)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
		return nil
	}
	if !needed && !offer {
		return nil
	}
	if !needed {
		text += " [Enter skips this]"
	}
	return t.insist(ctx, t.askHidden, text, flag, func(answer string) error {
		switch {
		case answer != "":
			return take(answer)
		case needed:
			return errors.New("this is needed")
		}
		return nil
	})
}

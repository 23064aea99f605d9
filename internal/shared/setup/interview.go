package setup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
)

// Interview takes each setting from its flag, from the file as it is, or from a person.
type Interview struct {
	Flags
	*console.Prompter
	Path   string // of the config
	Draft  *settings.Draft
	AskAll bool
}

// resolve puts one setting into the draft, and asks for it if need be.
func (t *Interview) resolve(ctx context.Context, q Question) error {
	current := cmp.Or(q.Given, t.Draft.Get(q.Key), q.ByDefault)
	missing := current == "" && !q.Optional
	canAsk := q.Text != "" && (q.Suggested == "" && !q.TerminalOnly || t.AtTerminal())
	shouldAsk := t.AskAll || missing
	if !canAsk || !shouldAsk {
		if err := t.set(ctx, q, current); err != nil {
			return fmt.Errorf("%s: %w", q.Flag, err)
		}
		return nil
	}
	current = cmp.Or(current, q.Suggested)
	var choices []string
	if q.Choices != nil {
		choices = q.Choices(t.Out)
	}
	if hint := cmp.Or(current, "optional"); !missing {
		q.Text += " [" + books.Printable(hint) + "]"
	}
	return t.askUntilValid(ctx, t.Ask, q.Text, q.Flag, func(answer string) error {
		if n, err := strconv.Atoi(answer); err == nil && n >= 1 && n <= len(choices) {
			answer = choices[n-1]
		}
		if answer == "" && missing {
			return errors.New("this is needed")
		}
		return t.set(ctx, q, cmp.Or(answer, current))
	})
}

func (t *Interview) set(ctx context.Context, q Question, answer string) (err error) {
	if q.Resolve != nil {
		answer, err = q.Resolve(ctx, t.Out, answer)
	}
	if err != nil {
		return err
	}
	return t.Draft.Set(q.Key, answer)
}

// askUntilValid asks until accept accepts the answer.
func (t *Interview) askUntilValid(ctx context.Context, ask func(context.Context, string) (string, error), text, flag string, accept func(string) error) error {
	for !t.NoInput {
		answer, err := ask(ctx, text)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return fmt.Errorf("nothing was written: %w", err)
		}
		err = accept(answer)
		if err == nil {
			return nil
		}
		fmt.Fprintf(t.Out, "  %v\n", err)
		if !t.AtTerminal() { // asking again would consume the piped answer to the next question
			return fmt.Errorf("nothing was written: %w", err)
		}
	}
	// No more answers will come, so try the default.
	if err := accept(""); err == nil {
		return nil
	}
	return fmt.Errorf("nothing was written: %s is missing", flag)
}

// Plan collects the settings and the secrets. It writes no file.
func (t *Interview) Plan(ctx context.Context, questions []Question, parse func(path, text string) (settings.Config, error)) (plan Plan, err error) {
	if err := PrepareFolder(t.Path); err != nil {
		return plan, err
	}
	for _, q := range questions {
		if err := t.resolve(ctx, q); err != nil {
			return plan, err
		}
	}
	plan = Plan{Path: t.Path, Text: t.Draft.Text(), midnightByDefault: t.Draft.Get("site.day_starts_at") == ""}
	plan.Config, err = parse(plan.Path, plan.Text)
	if err != nil {
		return plan, err
	}
	_, secretErr := plan.Config.ClientSecret()
	if service.NeedsNoSecret(&plan.Config, secretErr) {
		plan.EmptySecret, secretErr = errors.Is(secretErr, fs.ErrNotExist), nil
	}
	err = t.readSecret(ctx, "Client secret", "--client-secret-file", t.ClientSecretFile, secretErr != nil, t.AskAll, func(secret string) error {
		plan.ClientSecret = redeem.Secret(secret)
		return nil
	})
	if err != nil {
		return plan, err
	}
	hash, _ := plan.Config.PINHash() // an unreadable PIN is treated as missing
	offer := t.AskAll || (hash == "" && t.AtTerminal())
	err = t.readSecret(ctx, "Manager's PIN, 4 to 12 digits", "--pin-file", t.PINFile, false, offer, func(digits string) (err error) {
		if t.PINFile == "" && t.AtTerminal() {
			if again, _ := t.AskHidden(ctx, "The PIN again"); again != digits {
				return errors.New("the two PINs differ")
			}
		}
		plan.PINHash, err = pin.Hash(redeem.Secret(digits))
		return err
	})
	return plan, err
}

// readSecret gets a secret from the file or from a person, and passes it to accept.
// It asks only if the secret is needed or offer is set. Secrets never come in
// flags, where any user of the machine could read them.
func (t *Interview) readSecret(ctx context.Context, text, flag, file string, needed, offer bool, accept func(string) error) error {
	if file != "" {
		content, err := t.ReadLine(file)
		if err == nil {
			err = accept(content)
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
	return t.askUntilValid(ctx, t.AskHidden, text, flag, func(answer string) error {
		switch {
		case answer != "":
			return accept(answer)
		case needed:
			return errors.New("this is needed")
		}
		return nil
	})
}

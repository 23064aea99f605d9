package setup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strconv"

	"fancash-kiosk/internal/base/textfile"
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

func (t *Interview) settle(ctx context.Context, q Question) error {
	current := cmp.Or(q.Given, t.Draft.Get(q.Key), q.ByDefault)
	missing := current == "" && !q.Optional
	if q.Text == "" || (!t.AskAll && !missing) || (q.Suggested != "" && !t.AtTerminal()) {
		if err := t.Draft.Set(q.Key, current); err != nil {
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
	return t.insist(ctx, t.Ask, q.Text, q.Flag, func(answer string) error {
		if n, err := strconv.Atoi(answer); err == nil && n >= 1 && n <= len(choices) {
			answer = choices[n-1]
		}
		if answer == "" && missing {
			return errors.New("this is needed")
		}
		return t.Draft.Set(q.Key, cmp.Or(answer, current))
	})
}

// insist asks until take accepts the answer.
func (t *Interview) insist(ctx context.Context, ask func(context.Context, string) (string, error), text, flag string, take func(string) error) error {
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
		fmt.Fprintf(t.Out, "  %v\n", err)
		if !t.AtTerminal() { // piped answers would now be out of step
			return fmt.Errorf("nothing was written: %w", err)
		}
	}
	if take("") == nil {
		return nil
	}
	return fmt.Errorf("nothing was written: %s is missing", flag)
}

// Plan settles the questions and the secrets. It writes nothing.
func (t *Interview) Plan(ctx context.Context, questions []Question, parse func(path, text string) (settings.Config, error)) (plan Plan, err error) {
	if err := checkWritable(t.Path); err != nil {
		return plan, err
	}
	for _, q := range questions {
		if err := t.settle(ctx, q); err != nil {
			return plan, err
		}
	}
	plan = Plan{Path: t.Path, Text: t.Draft.Text(), midnightByDefault: t.Draft.Get("site.day_starts_at") == ""}
	if plan.Config, err = parse(plan.Path, plan.Text); err != nil {
		return plan, err
	}
	_, secretErr := plan.Config.ClientSecret()
	if service.NeedsNoSecret(&plan.Config, secretErr) {
		plan.emptySecret, secretErr = errors.Is(secretErr, fs.ErrNotExist), nil
	}
	err = t.secret(ctx, "Client secret", "--client-secret-file", t.ClientSecretFile, secretErr != nil, t.AskAll, func(secret string) error {
		plan.ClientSecret = redeem.Secret(secret)
		return nil
	})
	if err != nil {
		return plan, err
	}
	hash, _ := plan.Config.PINHash() // one that cannot be read is as good as none
	offer := t.AskAll || (hash == "" && t.AtTerminal())
	err = t.secret(ctx, "Manager's PIN, 4 to 12 digits", "--pin-file", t.PINFile, false, offer, func(digits string) (err error) {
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

// secret passes take a new secret, if there is one. Secrets never come in
// flags, where any user of the machine could read them.
func (t *Interview) secret(ctx context.Context, text, flag, file string, needed, offer bool, take func(string) error) error {
	if file != "" {
		content, err := t.ReadInput(file)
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
	return t.insist(ctx, t.AskHidden, text, flag, func(answer string) error {
		switch {
		case answer != "":
			return take(answer)
		case needed:
			return errors.New("this is needed")
		}
		return nil
	})
}

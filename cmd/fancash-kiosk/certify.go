package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/internal/kiosk/certify"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
)

type certifyCmd struct {
	Code string `arg:"" optional:"" name:"file" help:"A test customer's code: a screenshot or photo in JPEG, PNG or WebP, a text file, or - for standard input. Without it, you are asked to scan or paste it."`
	Yes  bool   `help:"Confirm that a few cents of that customer's FanCash may be spent and given back."`
	managercmd.JSONFlag
}

func (certifyCmd) Help() string {
	return `Makes two holds of 3 cents as test transactions, voids one, captures and refunds the other, and repeats each call once. ` +
		`The output holds no secret. Exits non-zero if the kiosk is not safe to trade, or if something could not be undone.

Example:

	sudo fancash-kiosk certify screenshot.png`
}

func (c certifyCmd) Run(ctx context.Context, inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	secret, err := cfg.ClientSecret()
	if errors.Is(err, textfile.ErrEmpty) && settings.HasJoined(cfg.StateDir) {
		return errors.New("certify needs the client secret, and this lane holds none; run it on a lane that does, or give it with setup --client-secret-file")
	}
	if err != nil {
		return err
	}
	prompt := inv.prompter()
	payload, err := c.payload(ctx, prompt)
	if err != nil {
		return err
	}
	if !c.Yes {
		question := fmt.Sprintf("This spends a few cents of that customer's FanCash at %s, and gives them back. Type yes to go on", cfg.Fanatics.LoyaltyURL)
		answer, _ := prompt.Ask(ctx, question) // no answer means no
		if !strings.EqualFold(answer, "yes") {
			return errors.New("not confirmed, so nothing was sent; answer yes, or pass --yes")
		}
	}
	checkup.UseDaemonsRoute(program.Kiosk, inv.configPath, cfg.StateDir)
	result := certify.Run(ctx, service.FanaticsOptions(&cfg, secret), payload.Assertion, cfg.Offline.MaxDuration)
	if !c.JSON {
		printCertifyResult(inv.stdout, &result)
	} else if err := console.PrintJSON(inv.stdout, result); err != nil {
		return err
	}
	if !result.Passed() {
		return errors.New("not certified; see the refuted assumptions and the last lines above")
	}
	return nil
}

func (c certifyCmd) payload(ctx context.Context, prompt *console.Prompter) (redeem.Payload, error) {
	var text string
	var err error
	switch {
	case c.Code == "":
		text, err = prompt.AskHidden(ctx, "Scan or paste the test customer's code")
		if errors.Is(err, io.EOF) {
			err = errors.New("no code was given; name a file that holds it")
		}
	case strings.Contains(c.Code, "assertion\""): // an error about a missing file would print the code
		err = errors.New("the code is a secret, so give it in a file or on standard input, not on the command line")
	case isPicture(c.Code):
		return payloadInImage(c.Code)
	default:
		text, err = prompt.ReadInput(c.Code)
	}
	if err != nil {
		return redeem.Payload{}, err
	}
	return redeem.ParsePayload(text)
}

// isPicture reports whether a file is a picture in any format, by its name or by its first bytes.
func isPicture(path string) bool {
	if slices.Contains([]string{".png", ".jpg", ".jpeg", ".webp", ".heic", ".heif", ".bmp", ".tif", ".tiff"}, strings.ToLower(filepath.Ext(path))) {
		return true
	}
	// Only a regular file can be read twice.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, 16)
	_, _ = io.ReadFull(file, start)        // a shorter file is no picture
	isHEIF := string(start[4:8]) == "ftyp" // which DetectContentType does not know
	return isHEIF || strings.HasPrefix(http.DetectContentType(start), "image/")
}

func payloadInImage(path string) (redeem.Payload, error) {
	decoded, err := decodeImageAt(path)
	for _, text := range decoded.Texts {
		if payload, err := redeem.ParsePayload(text); err == nil {
			return payload, nil
		}
	}
	if _, namesFile := errors.AsType[*fs.PathError](err); namesFile {
		return redeem.Payload{}, err
	}
	if err != nil {
		return redeem.Payload{}, fmt.Errorf("%s: %w", path, err)
	}
	return redeem.Payload{}, fmt.Errorf("%s shows no FanCash code that can be read; take a screenshot of it", path)
}

func printCertifyResult(w io.Writer, r *certify.Result) {
	line := func(format string, args ...any) { fmt.Fprintln(w, books.Printable(fmt.Sprintf(format, args...))) }
	line("Replies")
	for _, reply := range r.Replies {
		line("  %-20s %-9s %d %s", reply.Step, reply.Call, reply.Status, reply.Body)
	}
	line("")
	line("Assumptions (* the kiosk is unsafe or useless without it)")
	for _, a := range r.Assumptions {
		star := " "
		if a.Vital {
			star = "*"
		}
		line("  %-12s %s %s%s", a.Verdict, star, a.Claim, labelled(": ", a.Note))
	}
	line("")
	if r.Verdict("refund-repeat") == certify.Confirmed {
		line("You may set fanatics.repeated_refunds_rejected = true, so that a refund whose reply was lost is sent again.")
	}
	if r.Stopped != "" {
		line("Stopped early: %s", r.Stopped)
	}
	for _, leftover := range r.Leftovers {
		line("Ask Fanatics support to look at this: %s", leftover)
	}
	if r.After != nil {
		line("The balance was $%s, and is now $%s.", *r.Before, *r.After)
	}
}

func labelled(label, value string) string {
	if value == "" {
		return ""
	}
	return label + value
}

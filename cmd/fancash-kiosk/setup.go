package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/keyboard"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/setup"
	"fancash-kiosk/scanner"
)

type setupCmd struct {
	setup.Flags
	setup.CertificateFlags
	Lane           string `help:"The lane, like 3."`
	Camera         string `help:"auto, off, or a device's path." placeholder:"DEVICE"`
	Serial         string `help:"A USB serial barcode scanner's path." placeholder:"DEVICE"`
	Keyboard       string `help:"A keyboard-mode barcode scanner: find, which asks for one scan; its path; or off." placeholder:"DEVICE"`
	Printer        string `help:"A receipt printer's path, like /dev/usb/lp0; tcp://HOST:PORT; or off." placeholder:"ADDRESS"`
	PrinterColumns string `help:"The characters in a receipt's line: 32 on a 58 mm roll, and 42 (the default) or 48 on 80 mm." placeholder:"N"`
	Listen         string `help:"By default 127.0.0.1:8470." placeholder:"ADDR"`
	RemoteListen   string `help:"A second address, with TLS, for tills on other machines, like :8472; or off." placeholder:"ADDR"`
	StateDir       string `help:"By default /var/lib/fancash-kiosk." placeholder:"DIR"`
	NewTillToken   bool   `help:"Replace the till's token."`
	ListCameras    bool   `help:"Only list the cameras."`
}

func (setupCmd) Help() string {
	return `Without flags it asks for everything. With flags it asks only for what is still missing. ` +
		`Run it again to change something: all else is kept, settings that you added by hand too.

Examples:

	sudo fancash-kiosk setup
	sudo fancash-kiosk setup --keyboard find
	sudo fancash-kiosk setup --remote-listen :8472
	sudo fancash-kiosk setup --pin-file - --no-input <<< 135790`
}

func (c setupCmd) questions() []setup.Question {
	return append(slices.Insert(c.Questions(), 1, setup.Question{Key: "site.lane", Flag: "--lane", Given: c.Lane, Text: "Lane, like 3"}), []setup.Question{
		{Key: "scanner.camera", Flag: "--camera", Given: c.Camera, Text: "Camera: a number above, auto or off", ByDefault: "auto", Choices: listCameras},
		{Key: "scanner.serial", Flag: "--serial", Given: c.Serial, Text: "USB serial scanner, like /dev/ttyACM0", Optional: true},
		{
			Key: "scanner.keyboard", Flag: "--keyboard", Given: c.Keyboard, Optional: true, TerminalOnly: true, Resolve: resolveKeyboard,
			Text: "Keyboard-mode scanner: yes to find it by one scan, or off",
		},
		{
			Key: "printer.address", Flag: "--printer", Given: c.Printer, Text: "Receipt printer: a device's path, tcp://HOST:PORT or off",
			Optional: true, Suggested: "off", Choices: listPrinters,
		},
		{Key: "printer.columns", Flag: "--printer-columns", Given: c.PrinterColumns, Optional: true},
		{Key: "listen", Flag: "--listen", Given: c.Listen, Optional: true},
		{Key: "remote_listen", Flag: "--remote-listen", Given: c.RemoteListen, Optional: true},
		{Key: "state_dir", Flag: "--state-dir", Given: c.StateDir, Optional: true},
	}...)
}

func (c setupCmd) Run(ctx context.Context, inv *invocation) error {
	if c.ListCameras {
		listCameras(inv.stdout)
		return nil
	}
	if err := c.CheckHosts(); err != nil {
		return err
	}
	draft, err := config.OpenDraft(inv.configPath)
	if err != nil {
		return err
	}
	interview := setup.Interview{Flags: c.Flags, Prompter: inv.prompter(), Path: inv.configPath, Draft: draft, AskAll: reflect.ValueOf(c).IsZero()}
	plan, err := interview.Plan(ctx, c.questions(), config.Parse)
	if err != nil {
		return err
	}
	plan.NewTillToken = c.NewTillToken
	if err := plan.AddCertificate(c.CertificateFlags, draft); err != nil {
		return err
	}
	if err := plan.Write(inv.stdout); err != nil {
		return err
	}
	fmt.Fprintf(inv.stdout, "\nGive the till the token in %s. Then:\n\n"+
		"  sudo systemctl enable fancash-kiosk && sudo systemctl restart fancash-kiosk\n  sudo fancash-kiosk doctor\n", plan.Config.API.TokenFile)
	if settings.HasJoined(plan.Config.StateDir) {
		fmt.Fprintln(inv.stdout, "\nThis lane has joined a hub, whose settings go before its own. fancash-kiosk status lists those.")
	}
	if plan.Config.RemoteListen != "" {
		fmt.Fprintf(inv.stdout, "\nA till on another machine connects to %s\n", settings.TillURL(&plan.Config))
		plan.PrintTrustHelp(inv.stdout)
	}
	return nil
}

// resolveKeyboard finds the scanner if the answer asks for that.
func resolveKeyboard(ctx context.Context, out io.Writer, answer string) (string, error) {
	if !slices.Contains([]string{"find", "yes", "y", "auto", "scan"}, strings.ToLower(answer)) {
		return answer, nil
	}
	path, err := keyboard.Find(ctx, keyboard.InputFolder, out)
	if err == nil {
		fmt.Fprintln(out, "The scanner is", books.Printable(path))
	}
	return path, err
}

func listCameras(w io.Writer) (paths []string) {
	cameras, passedOver := scanner.FindCameras()
	for _, reason := range passedOver {
		fmt.Fprintln(w, books.Printable(reason))
	}
	if len(cameras) == 0 {
		fmt.Fprintln(w, "No camera is plugged in. With auto, one that is plugged in later is used.")
	}
	for i, camera := range cameras {
		fmt.Fprintf(w, "  %d  %s  %s\n", i+1, books.Printable(camera.Name), camera.Path)
		paths = append(paths, camera.Path)
	}
	return paths
}

// listPrinters lists the USB printers, under the lasting names that our device rules give them if there are such.
func listPrinters(w io.Writer) []string {
	paths, _ := filepath.Glob("/dev/usb/by-id/*") // only a malformed pattern fails
	if len(paths) == 0 {
		paths, _ = filepath.Glob("/dev/usb/lp*")
	}
	for i, path := range paths {
		fmt.Fprintf(w, "  %d  %s\n", i+1, books.Printable(path))
	}
	return paths
}

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/aim"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/scanner"
)

type aimCmd struct {
	For      time.Duration `help:"Stop after this long, such as 30s. By default at Ctrl-C." placeholder:"TIME"`
	TestCode string        `help:"Only write a code as dense as FanCash's to this new PNG file, to show on your phone." placeholder:"FILE"`
	JSON     bool          `help:"Print a line of JSON each second, for scripts."`
}

func (aimCmd) Help() string {
	return "Hold any QR code on your phone where customers will hold theirs, as large as FanCash shows it. " +
		"Works with the daemon running or stopped. A running daemon goes on selling, so do not show a code that can pay."
}

func (c aimCmd) Run(ctx context.Context, inv *invocation) error {
	if c.TestCode != "" {
		return writeTestCode(c.TestCode)
	}
	if c.For < 0 {
		return errors.New("--for is negative; give a time such as 30s")
	}
	cfg, err := config.Load(inv.configPath)
	if errors.Is(err, fs.ErrNotExist) {
		fmt.Fprintf(inv.stderr, "%s is not there, so this takes the first camera.\n", books.Printable(inv.configPath))
		cfg = config.Default("")
	} else if err != nil {
		return err
	}

	client, err := control.Connect(program.Kiosk, cfg.StateDir)
	if errors.Is(err, fs.ErrPermission) {
		return err
	} else if err == nil {
		defer client.Close()
		return c.show(ctx, inv.stdout, func() (health.Aim, error) { return control.Get[health.Aim](ctx, client, "/aim", nil) })
	}

	opts := daemon.CameraOptions(&cfg)
	// As with a running daemon, the largest code is the one that is measured.
	opts.Wanted = func(string) bool { return false }
	camera := scanner.New(opts)
	var running sync.WaitGroup
	defer running.Wait() // the scanner restores the camera's controls as it stops
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	running.Go(func() { camera.Run(ctx) })
	return c.show(ctx, inv.stdout, func() (health.Aim, error) { return health.AimOf(camera), nil })
}

// show redraws in place on a terminal, and otherwise adds a report each second.
func (c aimCmd) show(ctx context.Context, w io.Writer, measure func() (health.Aim, error)) error {
	file, _ := w.(*os.File)
	live := file != nil && term.IsTerminal(int(file.Fd())) && !c.JSON
	interval := time.Second
	if live {
		interval /= 4
	}
	// The first call only starts the measuring.
	for waited := time.Duration(0); ; waited += interval {
		measured, err := measure()
		switch {
		case ctx.Err() != nil:
			return nil //nolint:nilerr // Ctrl-C is the normal way to stop
		case err != nil:
			return err
		case measured.Camera.State == scanner.Off:
			return errors.New(`the camera is off; set scanner.camera to "auto", and restart the daemon if it runs`)
		case waited > 0:
			if err := c.print(w, aim.Assess(measured), live); err != nil {
				return err
			}
			if c.For > 0 && waited >= c.For {
				return nil
			}
		}
		select {
		case <-ctx.Done():
		case <-time.After(interval):
		}
	}
}

func (c aimCmd) print(w io.Writer, report aim.Report, live bool) error {
	if c.JSON {
		return json.NewEncoder(w).Encode(report)
	}
	var text strings.Builder
	if live {
		text.WriteString("\x1b[H\x1b[J") // to the top, and clear
	}
	for _, line := range report.Lines() {
		text.WriteString(strings.TrimSpace(books.Printable(line)) + "\n")
	}
	_, err := fmt.Fprintln(w, text.String())
	return err
}

func writeTestCode(path string) error {
	var picture bytes.Buffer
	if err := aim.WriteTestCode(&picture); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return fmt.Errorf("%w; name a new file in a folder that you can write", err)
	}
	_, err = file.Write(picture.Bytes())
	return errors.Join(err, file.Close())
}

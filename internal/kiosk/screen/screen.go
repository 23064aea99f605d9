// Package screen runs the browser on a lane's own display, where nobody can press Reload.
package screen

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	// noPrinterAgent tells the pages that the browser cannot print. assets/shared/receipt.js looks for it.
	noPrinterAgent = "Mozilla/5.0 (X11; Linux) FanCashScreen (no printer)"
	lpstatLimit    = 5 * time.Second
	stopLimit      = 3 * time.Second
)

// Run starts Chromium, given as its program and arguments, and reloads each page whose renderer
// crashes. It returns when the browser has exited, or ctx has ended.
func Run(ctx context.Context, browser []string, output io.Writer, log *slog.Logger) error {
	// The debugging pipe is the only way to hear of a crash. Unlike a debugging port, no other program can reach it.
	flags := []string{"--remote-debugging-pipe"}
	if !hasDefaultPrinter(ctx) {
		flags = append(flags, "--user-agent="+noPrinterAgent)
	}
	browsersInput, commands, err := os.Pipe()
	if err != nil {
		return err
	}
	defer commands.Close()
	events, browsersOutput, err := os.Pipe()
	if err != nil {
		return errors.Join(err, browsersInput.Close())
	}
	defer events.Close()

	process := exec.CommandContext(ctx, browser[0], slices.Concat(flags, browser[1:])...)
	process.Stdout, process.Stderr = output, output
	process.ExtraFiles = []*os.File{browsersInput, browsersOutput} // Chromium reads descriptor 3, and writes 4
	process.Cancel = func() error { return process.Process.Signal(syscall.SIGTERM) }
	process.WaitDelay = stopLimit
	err = process.Start()
	_, _ = browsersInput.Close(), browsersOutput.Close() // the browser has its own copies
	if err != nil {
		return fmt.Errorf("start the browser: %w; install chromium, or name another program", err)
	}
	go func() {
		if err := reloadCrashedPages(events, commands, log); err != nil && ctx.Err() == nil && !errors.Is(err, os.ErrClosed) {
			log.Warn("the browser is not watched, so a page that crashes will stay away", "error", err)
		}
	}()
	if err := process.Wait(); err != nil && ctx.Err() == nil {
		return fmt.Errorf("the browser has stopped: %w", err)
	}
	return nil
}

// hasDefaultPrinter asks CUPS. Without such a printer, Chromium's --kiosk-printing saves each receipt as a file, and says nothing.
func hasDefaultPrinter(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, lpstatLimit)
	defer cancel()
	lpstat := exec.CommandContext(ctx, "lpstat", "-d")
	lpstat.Env = append(os.Environ(), "LC_ALL=C")
	answer, err := lpstat.Output()
	return err == nil && strings.HasPrefix(string(answer), "system default destination:")
}

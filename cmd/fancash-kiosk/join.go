package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/program"
)

type joinCmd struct {
	Token    []string `arg:"" help:"The invitation."`
	Lane     string   `help:"The lane's name, on a machine that has no config yet." placeholder:"NAME"`
	Listen   string   `help:"With --lane; by default 127.0.0.1:8470." placeholder:"ADDR"`
	StateDir string   `help:"With --lane; by default /var/lib/fancash-kiosk." placeholder:"DIR"`
}

func (joinCmd) Help() string {
	return `The lane makes a key of its own, sends the hub its sales, and follows the hub's settings and managers. ` +
		`On a machine with no config, this is the whole set-up, and it starts the service. Otherwise the daemon may be running or stopped.

Examples:

	sudo fancash-kiosk join LINE --lane 12`
}

func (c joinCmd) Run(ctx context.Context, inv *invocation) error {
	invitation := strings.Join(c.Token, "") // a mail program may have broken the line
	cfg, err := config.Load(inv.configPath)
	if errors.Is(err, fs.ErrNotExist) {
		return c.setUp(ctx, inv, invitation)
	}
	if err == nil {
		err = c.checkFlags(&cfg)
	}
	if err != nil {
		return err
	}
	joined, err := daemon.Join(ctx, &cfg, invitation)
	if err == nil {
		printJoined(inv.stdout, &cfg, joined)
	}
	return err
}

// checkFlags lets the same line be run twice, and refuses flags that would be ignored.
func (c joinCmd) checkFlags(cfg *config.Config) error {
	differs := func(given, has string) bool { return given != "" && strings.TrimSpace(given) != has }
	stateDir := c.StateDir
	if stateDir != "" {
		stateDir, _ = filepath.Abs(stateDir) // after an error it differs
	}
	if differs(c.Lane, cfg.Site.Lane) || differs(c.Listen, cfg.Listen) || differs(stateDir, cfg.StateDir) {
		return fmt.Errorf("this machine is set up already, as lane %q on %s with its state in %s; change that with fancash-kiosk setup, or join without these flags",
			cfg.Site.Lane, cfg.Listen, cfg.StateDir)
	}
	return nil
}

func (c joinCmd) setUp(ctx context.Context, inv *invocation, invitation string) error {
	if strings.TrimSpace(c.Lane) == "" {
		return fmt.Errorf("there is no %s yet, so the lane needs a name; add --lane NAME", inv.configPath)
	}
	lane := daemon.NewLane{ConfigPath: inv.configPath, Lane: c.Lane, Listen: c.Listen, StateDir: c.StateDir}
	cfg, joined, err := daemon.SetUpByJoining(ctx, lane, invitation, inv.stdout)
	if err != nil {
		return err
	}
	printJoined(inv.stdout, &cfg, joined)
	if inv.configPath != program.Kiosk.ConfigPath() || !runsSystemd() {
		fmt.Fprintln(inv.stdout, "Start it with: fancash-kiosk run")
		return nil
	}
	if output, err := exec.CommandContext(ctx, "systemctl", "enable", "--now", string(program.Kiosk)).CombinedOutput(); err != nil {
		return fmt.Errorf("the lane has joined, but its service did not start (%s); run: sudo fancash-kiosk doctor", bytes.TrimSpace(output))
	}
	fmt.Fprintln(inv.stdout, "The lane is running. Check it with: sudo fancash-kiosk doctor")
	return nil
}

func runsSystemd() bool {
	_, err := os.Stat("/run/systemd/system")
	return err == nil
}

func printJoined(w io.Writer, cfg *config.Config, joined hubclient.JoinResult) {
	fmt.Fprintln(w, books.Printable(fmt.Sprintf("Lane %s has joined the hub of %s at %s.", cfg.Site.Lane, joined.Site, joined.Address)))
}

// Package managercmd has the managers' commands, each a struct for kong. They work
// through a [control.Client], so a lane and a hub share them.
package managercmd

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/user"
	"time"

	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/program"
)

// Env is what a program gives each command's Run method.
type Env struct {
	Program        program.Name
	Stdout, Stderr io.Writer
	// Reading calls use with a client of the daemon or, if the daemon is stopped,
	// of its stored data. Changing needs a running daemon. zone is the shop's.
	Reading, Changing func(use func(client *control.Client, zone *time.Location) error) error
	// StaffFile gives the path of the file of named managers.
	StaffFile func() (string, error)
	// HubManagers gives those that a joined lane has from its hub. It is nil at a hub.
	HubManagers func() pin.Roster
	// NewPIN reads a PIN from a file, "-" for standard input, or with "" asks for it.
	NewPIN func(ctx context.Context, file string) (string, error)
}

// Login is the name under which a command's change is recorded by default.
func Login() string {
	login := "command line"
	if current, err := user.Current(); err == nil {
		login = current.Username
	}
	return cmp.Or(os.Getenv("SUDO_USER"), login)
}

// ByFlag is the flag that says who makes a change.
type ByFlag struct {
	By string `help:"Your name, for the record. By default your login." placeholder:"NAME"`
}

// Name is the name to record.
func (f ByFlag) Name() string { return cmp.Or(f.By, Login()) }

// JSONFlag is the flag that asks for JSON.
type JSONFlag struct {
	JSON bool `help:"Print JSON, for scripts."`
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

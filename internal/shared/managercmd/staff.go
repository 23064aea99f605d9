package managercmd

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/program"
)

// Staff lists, adds and removes named managers.
type Staff struct {
	List   staffList   `cmd:"" default:"withargs" help:"List the managers."`
	Add    staffAdd    `cmd:"" help:"Add a manager, or give one a new PIN."`
	Remove staffRemove `cmd:"" help:"Remove a manager, and end their sessions."`
}

// Help returns the details that --help prints.
func (Staff) Help() string {
	return `A change holds at once, with the daemon running or not. A hub's managers also sign in at its lanes, and removing one there removes that name at every lane.

Examples:

	sudo ${program} staff add "Manager 1"
	sudo ${program} staff add "Manager 2" --pin-file - <<< 135790
	sudo ${program} staff remove "Manager 1"`
}

type staffList struct{ JSONFlag }

func (c staffList) Run(env *Env) error {
	path, err := env.StaffFile()
	if err != nil {
		return err
	}
	staff, err := pin.LoadStaff(path)
	if err != nil {
		return err
	}
	type listed struct {
		Name    string    `json:"name"`
		Added   time.Time `json:"added"`
		FromHub bool      `json:"from_hub,omitempty"`
	}
	all, hub := []listed{}, env.hubManagers()
	for _, m := range hub.Strike(staff) {
		all = append(all, listed{m.Name, m.Added, false})
	}
	for _, m := range hub.Staff {
		all = append(all, listed{m.Name, m.Added, true})
	}
	if c.JSON {
		return printJSON(env.Stdout, map[string][]listed{"staff": all})
	}
	if len(all) == 0 {
		fmt.Fprintln(env.Stdout, "No named managers. Add one with: staff add NAME")
	}
	for _, m := range all {
		since := m.Added.Format(time.DateOnly)
		if m.FromHub {
			since += ", at the hub"
		}
		fmt.Fprintf(env.Stdout, "%-30s since %s\n", m.Name, since)
	}
	return nil
}

type staffAdd struct {
	Name    string `arg:"" help:"The name that they sign in with, and that a sale's history shows."`
	PINFile string `name:"pin-file" help:"A file to take their PIN from, or - for standard input. By default it is asked for." placeholder:"FILE"`
}

func (c staffAdd) Run(ctx context.Context, env *Env) error {
	path, err := writableStaffFile(env)
	if err != nil {
		return err
	}
	if len(env.hubManagers().Strike(pin.Staff{{Name: c.Name}})) == 0 {
		return fmt.Errorf("%.80q was removed at the hub, so that name signs in at no lane; add them at the hub", c.Name)
	}
	digits, err := env.NewPIN(ctx, c.PINFile)
	if err != nil {
		return err
	}
	var known bool
	err = env.changeStaff(path, func(staff pin.Staff) (pin.Staff, error) {
		_, known = staff.Find(c.Name)
		return staff.With(c.Name, sale.Secret(digits), time.Now())
	})
	switch {
	case err != nil:
		return err
	case known:
		fmt.Fprintf(env.Stdout, "%s has a new PIN.\n", books.Printable(c.Name))
	default:
		fmt.Fprintf(env.Stdout, "Added %s, who can sign in now.\n", books.Printable(c.Name))
	}
	return nil
}

type staffRemove struct {
	Name string `arg:"" help:"The manager's name."`
}

func (c staffRemove) Run(env *Env) error {
	path, err := writableStaffFile(env)
	if err != nil {
		return err
	}
	err = env.changeStaff(path, func(staff pin.Staff) (pin.Staff, error) {
		removed, found := staff.Find(c.Name)
		if _, atHub := env.hubManagers().Staff.Find(c.Name); atHub && !found {
			return nil, fmt.Errorf("%.80q is one of the hub's managers; remove them there, with fancash-hub staff remove", c.Name)
		}
		if !found {
			return nil, fmt.Errorf("no manager is called %.80q; staff list shows them", c.Name)
		}
		return staff.Without(c.Name), env.noteRemoval(path, removed.Name)
	})
	if err == nil {
		fmt.Fprintf(env.Stdout, "Removed %s.\n", books.Printable(c.Name))
	}
	return err
}

// noteRemoval has a hub remember the name, so that its lanes strike it from their own staff too.
func (env *Env) noteRemoval(staffFile, name string) error {
	if env.Program != program.Hub {
		return nil
	}
	text, err := pin.RemovedWith(staffFile, name)
	if err != nil {
		return err
	}
	return env.Program.WriteForDaemon(pin.RemovedFile(staffFile), text)
}

func (env *Env) hubManagers() pin.Roster {
	if env.HubManagers == nil {
		return pin.Roster{}
	}
	return env.HubManagers()
}

func writableStaffFile(env *Env) (string, error) {
	path, err := env.StaffFile()
	if err != nil {
		return "", err
	}
	if err := unix.Access(filepath.Dir(path), unix.W_OK); err != nil {
		return "", fmt.Errorf("cannot write in %s: %w; run this command with sudo, or correct manager.staff_file", filepath.Dir(path), err)
	}
	return path, nil
}

// changeStaff locks the folder. Otherwise a concurrent command could write back a removed manager.
func (env *Env) changeStaff(path string, change func(pin.Staff) (pin.Staff, error)) error {
	lock, err := disk.LockFolder(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer lock.Close()
	staff, err := pin.LoadStaff(path)
	if err != nil {
		return err
	}
	if staff, err = change(staff); err != nil {
		return err
	}
	text, err := staff.Text()
	if err != nil {
		return err
	}
	return env.Program.WriteForDaemon(path, text)
}

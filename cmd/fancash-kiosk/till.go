package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"text/tabwriter"
	"time"

	"golang.org/x/sys/unix"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/kiosk/tills"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
)

type tillCmd struct {
	List   tillList   `cmd:"" default:"withargs" help:"List the tills."`
	Add    tillAdd    `cmd:"" help:"Add a till, and print its token and the lane's address."`
	Remove tillRemove `cmd:"" help:"Remove a till, and end its open requests."`
}

func (tillCmd) Help() string {
	return `A change holds at once, with the daemon running or not.

Examples:

	sudo fancash-kiosk till add "Front 1"
	sudo fancash-kiosk till add tablet --origin https://till.example.com --json
	sudo fancash-kiosk till remove "Front 1"`
}

// listedTill is a till without its token's hash.
type listedTill struct {
	Name    string    `json:"name"`
	Origin  string    `json:"origin,omitempty"`
	Manager bool      `json:"manager"`
	Added   time.Time `json:"added"`
}

func listTill(t tills.Till) listedTill { return listedTill{t.Name, t.Origin, t.Manager, t.Added} }

type tillList struct{ managercmd.JSONFlag }

func (c tillList) Run(inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	list, err := tills.Load(cfg.API.TillsFile)
	if err != nil {
		return err
	}
	all := []listedTill{}
	for _, till := range list {
		all = append(all, listTill(till))
	}
	if c.JSON {
		return writeIndented(inv.stdout, map[string][]listedTill{"tills": all})
	}
	if len(all) == 0 {
		fmt.Fprintln(inv.stdout, "No named tills. Add one with: till add NAME")
	}
	table := tabwriter.NewWriter(inv.stdout, 0, 0, 2, ' ', 0)
	for _, till := range all {
		role := "till"
		if till.Manager {
			role = "manager's till"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\tsince %s\n", till.Name, role, books.Printable(cmp.Or(till.Origin, "no origin")), till.Added.Format(time.DateOnly))
	}
	return table.Flush()
}

type tillAdd struct {
	Name    string `arg:"" help:"The name that its sales record."`
	Origin  string `help:"For a till that is a web page: where the page comes from, like https://till.example.com." placeholder:"URL"`
	Manager bool   `help:"Let it also close the books, retry and resolve."`
	managercmd.JSONFlag
}

func (c tillAdd) Run(inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	till, token, err := tills.New(c.Name, c.Origin, c.Manager, time.Now())
	if err != nil {
		return err
	}
	if err := changeTills(cfg.API.TillsFile, func(list tills.List) (tills.List, error) { return list.With(till) }); err != nil {
		return err
	}
	address := settings.TillURL(&cfg)
	if c.JSON {
		return writeIndented(inv.stdout, struct {
			listedTill
			Token   string `json:"token"`
			Address string `json:"address"`
		}{listTill(till), string(token), address})
	}
	fmt.Fprintf(inv.stdout, "Added %s. Copy its token now, since it cannot be shown again.\n\naddress  %s\ntoken    %s\n", till.Name, address, string(token))
	if till.Origin != "" {
		fmt.Fprintf(inv.stdout, "origin   %s\n", till.Origin)
	}
	if cfg.RemoteListen == "" && cfg.API.TLSCertFile == "" {
		fmt.Fprintln(inv.stdout, "\nOnly this machine can reach that address. For a till on another, run: fancash-kiosk setup --remote-listen :8472")
	}
	return nil
}

type tillRemove struct {
	Name string `arg:"" help:"The till's name."`
}

func (c tillRemove) Run(inv *invocation) error {
	cfg, err := config.Load(inv.configPath)
	if err != nil {
		return err
	}
	if err := changeTills(cfg.API.TillsFile, func(list tills.List) (tills.List, error) { return list.Without(c.Name) }); err != nil {
		return err
	}
	fmt.Fprintf(inv.stdout, "Removed %s. Its sales stay in the books.\n", books.Printable(c.Name))
	return nil
}

// changeTills locks the folder. Otherwise a concurrent command could write back a removed till.
func changeTills(path string, change func(tills.List) (tills.List, error)) error {
	dir := filepath.Dir(path)
	if err := unix.Access(dir, unix.W_OK); err != nil {
		return fmt.Errorf("cannot write in %s: %w; run this command with sudo, or correct api.tills_file", dir, err)
	}
	lock, err := disk.LockFolder(dir)
	if err != nil {
		return err
	}
	defer lock.Close()
	list, err := tills.Load(path)
	if err != nil {
		return err
	}
	list, err = change(list)
	if err != nil {
		return err
	}
	text, err := list.Text()
	if err != nil {
		return err
	}
	return program.Kiosk.WriteForDaemon(path, text)
}

func writeIndented[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

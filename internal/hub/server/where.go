package server

import (
	"os"
	"os/user"
	"strconv"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
)

// Where returns the location of the database that a config names.
func Where(cfg *settings.Hub) database.Options {
	where := database.Options{URL: string(cfg.Database), Dir: cfg.StateDir}
	if os.Geteuid() == 0 {
		where.Account = daemonAccount(cfg.StateDir)
	}
	return where
}

// daemonAccount returns the user as whom the daemon runs, or nil if that is root or unknown.
func daemonAccount(stateDir string) (account *user.User) {
	var dir unix.Stat_t
	if err := unix.Stat(stateDir, &dir); err == nil && dir.Uid != 0 {
		account, _ = user.LookupId(strconv.Itoa(int(dir.Uid))) // nil on an error
	} else if stateDir == settings.DefaultHub("").StateDir {
		// systemd gives this folder to the package's user only at the first start.
		account, _ = user.Lookup(string(program.Hub))
	}
	return account
}

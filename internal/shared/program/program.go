// Package program tells the two programs apart, for the code that they share:
// by name in messages, and by the user that owns their files.
package program

import (
	"errors"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/base/disk"
)

// Name is the name of a program, and also of its systemd unit, its user and its group.
type Name string

// The programs.
const (
	Kiosk Name = "fancash-kiosk"
	Hub   Name = "fancash-hub"
)

// Noun is "kiosk" or "hub".
func (n Name) Noun() string { return strings.TrimPrefix(string(n), "fancash-") }

// ConfigPath is where the program's package puts its config.
func (n Name) ConfigPath() string { return "/etc/" + string(n) + "/config.toml" }

// WriteForDaemon replaces a file that the daemon reads and no other user may.
func (n Name) WriteForDaemon(path string, content []byte) error {
	group, mode := n.daemonGroup()
	if mode == 0o600 {
		return disk.WriteFile(path, content, mode)
	}
	return disk.WriteFileForGroup(path, content, mode, group)
}

// GiveToOwner makes a state folder's owner the owner of the files in it. Call it after
// a command that root may have run has created files there.
func GiveToOwner(dir string) error {
	var owner unix.Stat_t
	if err := unix.Stat(dir, &owner); err != nil || os.Geteuid() != 0 {
		return err
	}
	files, err := os.ReadDir(dir)
	for _, file := range files {
		err = errors.Join(err, os.Lchown(filepath.Join(dir, file.Name()), int(owner.Uid), int(owner.Gid)))
	}
	return err
}

// daemonGroup returns the group and the mode for files that the daemon reads. They
// are readable by the program's group if it exists and we are root, and otherwise private.
func (n Name) daemonGroup() (gid int, mode fs.FileMode) {
	group, err := user.LookupGroup(string(n))
	if err != nil || os.Geteuid() != 0 {
		return -1, 0o600
	}
	gid, err = strconv.Atoi(group.Gid)
	if err != nil {
		return -1, 0o600
	}
	return gid, 0o640
}

package checkup

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
)

// CheckMachine stores the config and takes the daemon's route for the later checks. It checks
// the secrets, the files, the disk and the certificates.
func (e *Exam) CheckMachine(cfg *settings.Config, openDraft func(path string) (*settings.Draft, error)) {
	e.Config = cfg
	e.useDaemonsRoute()
	if cfg.Fanatics.TestTransactions {
		e.ReportAs(warning.TestTransactions, "every call is marked as a test, so the shop may not be paid; remove fanatics.test_transactions before trading")
	}
	e.checkSecrets()
	e.checkPermissions(openDraft)
	e.checkDisk()
	e.checkCertificate(settings.MainEndpoint(cfg), e.Secrets.Certificate)
	e.checkCertificate(settings.RemoteEndpoint(cfg), e.Secrets.RemoteCertificate)
}

func (e *Exam) checkSecrets() {
	staff, staffErr := pin.LoadStaff(e.Config.Manager.StaffFile)
	var err error
	e.Secrets, err = service.LoadSecrets(e.Config)
	switch {
	case err != nil || staffErr != nil:
		e.Say("secrets", Fail, "%v", errors.Join(err, staffErr))
	case e.Secrets.PINHash == "" && len(staff) == 0:
		e.ReportAs(warning.NoManagerPIN, fmt.Sprintf("there is no manager's PIN, so the manager's page stays shut; "+
			"set one with %[1]s setup, or add a manager with %[1]s staff add NAME", e.Program))
	case e.Secrets.ClientSecret == "":
		e.Say("secrets", OK, "the API's token and the manager's PIN are there")
	default:
		e.Say("secrets", OK, "the client secret, the API's token and the manager's PIN are there")
	}
}

func (e *Exam) checkPermissions(openDraft func(string) (*settings.Draft, error)) {
	c, problems := e.Config, 0
	remote := settings.RemoteEndpoint(c)
	fail := func(format string, args ...any) {
		problems++
		e.Say("permissions", Fail, format, args...)
	}
	private := []string{
		c.Fanatics.ClientSecretFile, c.API.TokenFile, c.API.TillsFile, c.Manager.PINFile, c.Manager.StaffFile,
		c.API.TLSKeyFile, remote.KeyFile, c.StateDir,
	}
	for _, path := range private {
		if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o007 != 0 {
			fail("%s is open to every user of this machine; run: chmod o-rwx %s", path, path)
		}
	}
	if info, err := os.Stat(e.ConfigPath); err == nil && info.Mode().Perm()&0o002 != 0 {
		fail("any user of this machine can change %s; run: chmod o-w %s", e.ConfigPath, e.ConfigPath)
	}
	if account, err := user.Lookup(string(e.Program)); err == nil && e.ConfigPath == e.Program.ConfigPath() {
		needed := []string{
			e.ConfigPath, c.API.TokenFile, c.API.TillsFile, c.Manager.PINFile, c.Manager.StaffFile,
			c.API.TLSCertFile, c.API.TLSKeyFile, remote.CertFile, remote.KeyFile,
		}
		if draft, err := openDraft(e.ConfigPath); err == nil && draft.Get("fanatics.client_secret_file") != "" {
			needed = append(needed, c.Fanatics.ClientSecretFile) // without that setting, systemd reads the secret for the daemon
		}
		for _, path := range needed {
			if !permits(account, path, 0o4) {
				fail("the daemon's user cannot read %s; run: chgrp %s %s && chmod g+r %s", path, e.Program, path, path)
			}
		}
		files, _ := filepath.Glob(filepath.Join(c.StateDir, "*")) // Glob fails only for a malformed pattern
		if slices.ContainsFunc(append(files, c.StateDir), func(path string) bool { return !permits(account, path, 0o6) }) {
			fail("the daemon's user cannot write all of %s; run: chown -R %s: %s", c.StateDir, e.Program, c.StateDir)
		}
	}
	if problems == 0 {
		e.Say("permissions", OK, "the secrets and the state are private")
	}
}

// permits reports whether a file's mode bits give the account the wanted access.
// It is true for a missing file, which another check reports.
func permits(account *user.User, path string, wanted fs.FileMode) bool {
	info, err := os.Stat(path)
	if err != nil {
		return true
	}
	owner, mode := info.Sys().(*syscall.Stat_t), info.Mode().Perm()
	groups, _ := account.GroupIds() // if the groups are unknown, the bits for others decide
	if strconv.Itoa(int(owner.Uid)) == account.Uid {
		mode >>= 6
	} else if slices.Contains(groups, strconv.Itoa(int(owner.Gid))) {
		mode >>= 3
	}
	return mode&wanted == wanted
}

func (e *Exam) checkDisk() {
	dir := e.Config.StateDir
	free, err := disk.FreeSpace(dir)
	for errors.Is(err, fs.ErrNotExist) { // the root always exists, so the loop ends
		dir = filepath.Dir(dir)
		free, err = disk.FreeSpace(dir)
	}
	if lowDisk, low := warning.Disk(dir); low {
		e.ReportAs(warning.DiskLow, lowDisk.Message)
	} else if err != nil {
		e.Say("disk", Fail, "%s: %v; check state_dir", dir, err)
	} else {
		e.Say("disk", OK, "%d MB free", free>>20)
	}
}

// CheckStopped reports that the daemon is not running, and whether its addresses are free.
func (e *Exam) CheckStopped() {
	e.MarkReported(warning.DaemonStopped)
	for _, endpoint := range []settings.Endpoint{settings.MainEndpoint(e.Config), settings.RemoteEndpoint(e.Config)} {
		if endpoint.Listen == "" {
			continue
		}
		listener, err := service.Listen(endpoint)
		if err != nil {
			e.Say("daemon", Fail, "it is not running, and cannot start: %v", err)
			return
		}
		_ = listener.Close()
	}
	e.Say("daemon", Warn, "it is not running; start it: sudo systemctl start %s", e.Program)
}

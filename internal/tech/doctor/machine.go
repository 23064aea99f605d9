package doctor

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/tech/setup"
	"fancash-kiosk/scanner"
	"fancash-kiosk/store"
)

// installedConfig is where the unit has the daemon look.
const installedConfig = "/etc/fancash-kiosk/config.toml"

func (e *exam) checkPermissions() {
	c, problems := e.config, 0
	fail := func(format string, args ...any) {
		problems++
		e.say("permissions", Fail, format, args...)
	}
	for _, path := range []string{c.Fanatics.ClientSecretFile, c.API.TokenFile, c.Manager.PINFile, c.Manager.StaffFile, c.API.TLSKeyFile, c.StateDir} {
		if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o007 != 0 {
			fail("%s is open to every user of this machine; run: chmod o-rwx %s", path, path)
		}
	}
	if info, err := os.Stat(e.configPath); err == nil && info.Mode().Perm()&0o002 != 0 {
		fail("any user of this machine can change %s; run: chmod o-w %s", e.configPath, e.configPath)
	}
	if account, err := user.Lookup(setup.DaemonUser); err == nil && e.configPath == installedConfig {
		needed := []string{e.configPath, c.API.TokenFile, c.Manager.PINFile, c.Manager.StaffFile, c.API.TLSCertFile, c.API.TLSKeyFile}
		if draft, err := config.OpenDraft(e.configPath); err == nil && draft.Get("fanatics.client_secret_file") != "" {
			needed = append(needed, c.Fanatics.ClientSecretFile) // otherwise systemd reads it
		}
		for _, path := range needed {
			if !permits(account, path, 0o4) {
				fail("the daemon's user cannot read %s; run: chgrp %s %s && chmod g+r %s", path, setup.DaemonUser, path, path)
			}
		}
		files, _ := filepath.Glob(filepath.Join(c.StateDir, "*")) // the pattern is sound
		if slices.ContainsFunc(append(files, c.StateDir), func(path string) bool { return !permits(account, path, 0o6) }) {
			fail("the daemon's user cannot write all of %s; run: chown -R %s: %s", c.StateDir, setup.DaemonUser, c.StateDir)
		}
	}
	if problems == 0 {
		e.say("permissions", OK, "the secrets and the journal are private")
	}
}

// permits goes by the mode bits alone. A file that is not there is another check's business.
func permits(account *user.User, path string, wanted fs.FileMode) bool {
	info, err := os.Stat(path)
	if err != nil {
		return true
	}
	owner, mode := info.Sys().(*syscall.Stat_t), info.Mode().Perm()
	groups, _ := account.GroupIds() // without them, the bits for others decide
	if strconv.Itoa(int(owner.Uid)) == account.Uid {
		mode >>= 6
	} else if slices.Contains(groups, strconv.Itoa(int(owner.Gid))) {
		mode >>= 3
	}
	return mode&wanted == wanted
}

func (e *exam) checkDisk() {
	dir := e.config.StateDir
	free, err := store.FreeSpace(dir)
	for errors.Is(err, fs.ErrNotExist) { // ends at the root
		dir = filepath.Dir(dir)
		free, err = store.FreeSpace(dir)
	}
	if warning, low := health.DiskWarning(dir); low {
		e.say("disk", Fail, "%s", warning.Message)
	} else if err != nil {
		e.say("disk", Fail, "%s: %v; check state_dir", dir, err)
	} else {
		e.say("disk", OK, "%d MB free", free>>20)
	}
}

func (e *exam) checkDaemon() {
	if e.status != nil {
		e.say("daemon", OK, "version %s is running", e.status.Version)
		if slices.ContainsFunc(e.status.Warnings, func(w health.Warning) bool { return w.Code == health.CredentialsRefused }) {
			e.say("daemon", Fail, "Fanatics refuses the credentials that it started with; if you have changed them, run: sudo systemctl restart fancash-kiosk")
		}
		return
	}
	listener, err := net.Listen("tcp", e.config.Listen)
	if err != nil {
		e.say("daemon", Fail, "it is not running, and cannot start: %v; stop what else uses that address, or change listen", err)
		return
	}
	_ = listener.Close()
	e.say("daemon", Warn, "it is not running; start it: sudo systemctl start fancash-kiosk")
}

// reportDevice gives the daemon's own view, since the daemon holds the device.
func (e *exam) reportDevice(check string, device health.Device) {
	switch device.State {
	case scanner.Working:
		e.say(check, OK, "the daemon reads %s", strings.TrimSpace(device.Device+" "+device.Mode))
		e.reportCaveat(device.Caveat)
	case scanner.Lost:
		e.say(check, Fail, "%s", device.Detail)
	default:
		e.say(check, Warn, "the daemon has it as %q; if you have changed the config, restart the daemon", device.State)
	}
}

func (e *exam) reportCaveat(caveat string) {
	if caveat != "" {
		e.say("camera", Warn, "%s", caveat)
	}
}

func (e *exam) checkCamera() {
	switch c := e.config.Scanner; {
	case c.Replay == "" && c.Camera == "off":
		e.say("camera", Skipped, "it is off in the config")
	case e.status != nil:
		e.reportDevice("camera", e.status.Camera)
	case c.Replay != "":
		if images, err := os.ReadDir(c.Replay); err != nil || len(images) == 0 {
			e.say("camera", Fail, "scanner.replay names %s, which is missing or empty; remove that setting to use a camera", c.Replay)
		} else {
			e.say("camera", Warn, "the images in %s stand in for it; remove scanner.replay before trading", c.Replay)
		}
	default:
		if camera, status, err := scanner.TryCamera(scanner.Options{Camera: c.Camera, Mode: c.Mode, Controls: c.Controls}); err != nil {
			e.say("camera", Fail, "%v", err)
		} else {
			e.say("camera", OK, "%s (%s) gave a frame in %s", camera.Name, camera.Path, status.Mode)
			e.reportCaveat(status.Caveat)
		}
	}
}

func (e *exam) checkSerial() {
	path := e.config.Scanner.Serial
	if path == "" {
		return
	}
	if e.status != nil {
		e.reportDevice("scanner", e.status.Serial)
	} else if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeCharDevice == 0 {
		e.say("scanner", Fail, "%s is not there; plug the scanner in, set it to USB serial mode, and look for it in /dev/serial/by-id", path)
	} else {
		e.say("scanner", OK, "%s is there", path)
	}
}

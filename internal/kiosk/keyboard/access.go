package keyboard

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/base/evdev"
	"fancash-kiosk/internal/shared/program"
)

// ruleFile is under /run, so the rule lasts only until the next boot or the next call of Allow.
const ruleFile = "/run/udev/rules.d/71-fancash-kiosk-keyboard.rules"

var (
	// plainName has no character that udev would take for a pattern or for the end of a string.
	plainName    = regexp.MustCompile(`^/dev/([\pL\pN#+.:=@_/-]+)$`)
	numberedNode = regexp.MustCompile(`^/dev/input/event\d+$`)
)

// CheckName returns an error unless path is a name by which udev can know the scanner again.
func CheckName(path string) error {
	if !plainName.MatchString(path) || numberedNode.MatchString(path) {
		return fmt.Errorf("%s is not a lasting name under %s/by-id, so the service is not given that device; find the scanner with `fancash-kiosk setup --keyboard find`",
			path, InputFolder)
	}
	return nil
}

// ruleFor returns the udev rule that gives the service a scanner each time that it is plugged in.
// The rule also hides the scanner from libinput, so that no window gets its keys while the daemon restarts.
func ruleFor(path string) string {
	return "# Written at each start of fancash-kiosk.service, from scanner.keyboard.\n" +
		fmt.Sprintf(`ACTION!="remove", SUBSYSTEM=="input", KERNEL=="event*", SYMLINK=="%s", OWNER="%s", ENV{LIBINPUT_IGNORE_DEVICE}="1"`+"\n",
			strings.TrimPrefix(path, "/dev/"), program.Kiosk)
}

// Allow makes the service's user the owner of the scanner at path, now and after each replug,
// and of no other input device. With an empty path the user owns none. It needs root.
//
// The service is not in the group input, because that group may read every keyboard.
func Allow(ctx context.Context, path string) error {
	var nameErr error
	if path != "" {
		nameErr = CheckName(path)
	}
	if nameErr != nil {
		path = ""
	}
	ruleErr := installRule(ctx, path)
	return errors.Join(nameErr, ruleErr, setOwners(ctx, path))
}

func installRule(ctx context.Context, path string) error {
	wanted := ""
	if path != "" {
		wanted = ruleFor(path)
	}
	present, err := os.ReadFile(ruleFile)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case string(present) == wanted:
		return nil
	case wanted == "":
		err = os.Remove(ruleFile)
	default:
		err = errors.Join(os.MkdirAll(filepath.Dir(ruleFile), 0o755), disk.WriteFile(ruleFile, []byte(wanted), 0o644))
	}
	if err != nil {
		return err
	}
	return udevadm(ctx, "control", "--reload")
}

// setOwners deals with the devices that are plugged in already.
func setOwners(ctx context.Context, path string) error {
	account, err := user.Lookup(string(program.Kiosk))
	if err != nil {
		return err
	}
	uid, err := strconv.Atoi(account.Uid)
	if err != nil {
		return err
	}
	var errs []error
	for _, node := range nodesIn(InputFolder) {
		info, err := os.Stat(node)
		if err != nil || !evdev.IsNode(info) {
			continue
		}
		owned, isScanner := int(info.Sys().(*syscall.Stat_t).Uid) == uid, sameFile(node, path)
		if owned == isScanner {
			continue
		}
		owner := 0
		if isScanner {
			owner = uid
		}
		// The trigger makes udev set or clear the mark for libinput.
		errs = append(errs, os.Chown(node, owner, -1), udevadm(ctx, "trigger", "--action=change", node))
	}
	return errors.Join(errs...)
}

func udevadm(ctx context.Context, args ...string) error {
	output, err := exec.CommandContext(ctx, "udevadm", args...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("udevadm %s: %w: %s", args[0], err, output)
	}
	return nil
}

package doctor

import (
	"io/fs"
	"os"
	"strings"

	"fancash-kiosk/internal/base/evdev"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/kiosk/keyboard"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/scanner"
)

func (e *exam) checkDaemon() {
	if e.status != nil {
		e.Say("daemon", checkup.OK, "version %s is running", e.status.Version)
		return
	}
	e.CheckStopped()
}

// reportDevice reports the state that the daemon sees. Doctor cannot open a device while the daemon has it open.
// lost is the warning for this device.
func (e *exam) reportDevice(lost warning.Spec, device health.Device) {
	check := lost.Doctor.Check
	switch device.State {
	case scanner.Working:
		e.Say(check, checkup.OK, "the daemon reads %s", strings.TrimSpace(device.Device+" "+device.Mode))
		e.reportCaveat(device.Caveat)
	case scanner.Lost:
		e.ReportAs(lost, device.Detail)
	default:
		e.Say(check, checkup.Warn, "the daemon has it as %q; if you have changed the config, restart the daemon", device.State)
	}
}

func (e *exam) reportCaveat(caveat string) {
	if caveat != "" {
		e.Say("camera", checkup.Warn, "%s", caveat)
	}
}

func (e *exam) checkCamera() {
	switch c := e.Config.Scanner; {
	case c.Replay == "" && c.Command() == nil && c.Camera == "off":
		e.Say("camera", checkup.Skipped, "it is off in the config")
	case e.status != nil:
		e.reportDevice(warning.CameraLost, e.status.Camera)
	case c.Replay != "":
		if images, err := os.ReadDir(c.Replay); err != nil || len(images) == 0 {
			e.Say("camera", checkup.Fail, "scanner.replay names %s, which is missing or empty; remove that setting to use a camera", c.Replay)
		} else {
			e.Say("camera", checkup.Warn, "the images in %s stand in for it; remove scanner.replay before trading", c.Replay)
		}
	case c.Command() != nil:
		if command, _, err := scanner.TryCamera(scanner.Options{Command: c.Command()}); err != nil {
			e.Say("camera", checkup.Fail, "%v", err)
		} else {
			e.Say("camera", checkup.OK, "the command %s gave a frame, as this user and outside the service", command.Path)
		}
	default:
		if camera, status, err := scanner.TryCamera(scanner.Options{Camera: c.Camera, Mode: c.Mode, Controls: c.Controls}); err != nil {
			e.Say("camera", checkup.Fail, "%v", err)
		} else {
			e.Say("camera", checkup.OK, "%s (%s) gave a frame in %s", camera.Name, camera.Path, status.Mode)
			e.reportCaveat(status.Caveat)
		}
	}
}

func (e *exam) checkSerial() {
	path := e.Config.Scanner.Serial
	if path == "" {
		return
	}
	if e.status != nil {
		e.reportDevice(warning.SerialLost, e.status.Serial)
	} else if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeCharDevice == 0 {
		e.Say("scanner", checkup.Fail, "%s is not there; plug the scanner in, set it to USB serial mode, and look for it in /dev/serial/by-id", path)
	} else {
		e.Say("scanner", checkup.OK, "%s is there", path)
	}
}

func (e *exam) checkKeyboard() {
	path := e.Config.Scanner.Keyboard
	if path == "" {
		return
	}
	if err := keyboard.CheckName(path); err != nil {
		e.Say("scanner", checkup.Warn, "%v", err)
	}
	if e.status != nil {
		e.reportDevice(warning.KeyboardLost, e.status.Keyboard)
		return
	}
	device, err := evdev.Open(path)
	if err != nil {
		e.Say("scanner", checkup.Fail, "scanner.keyboard: %v; plug the scanner in, or find it again with `fancash-kiosk setup --keyboard find`", err)
		return
	}
	device.Close()
	e.Say("scanner", checkup.OK, "%s is there", path)
}

package camera

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pion/mediadevices/pkg/driver"
	v4l2 "github.com/pion/mediadevices/pkg/driver/camera"
	"github.com/pion/mediadevices/pkg/frame"
)

// Auto stands for the first camera there is, in place of a path.
const Auto = "auto"

// readTimeoutSeconds is how long a camera may be silent. It leaves a slow
// camera time for its first frame, and still reports a frozen one within 5 s.
const readTimeoutSeconds = 3

func init() {
	// The driver takes this setting in no other way.
	_ = os.Setenv("PION_MEDIADEVICES_CAMERA_READ_TIMEOUT", strconv.Itoa(readTimeoutSeconds))
}

// processors begin the names of a Raspberry Pi's codecs and image processors,
// which list capture formats but see nothing.
var processors = []string{"bcm2835-codec", "bcm2835-isp", "pispbe", "rpivid"}

// node is one /dev/video* file. A camera usually has two, of which one carries
// no pictures.
type node struct {
	Device
	file   string // such as video0
	usb    bool
	driver driver.Driver
}

// discover lists the nodes that exist now, the likeliest camera first.
func discover() []node {
	registry.Lock()
	defer registry.Unlock()
	// Only this call looks for devices. It also does not exist without cgo, so
	// a build that could find no camera fails to compile.
	v4l2.Initialize()
	return nodesOf(driver.GetManager().Query(driver.FilterVideoRecorder()))
}

func nodesOf(drivers []driver.Driver) []node {
	var nodes []node
	for _, d := range drivers {
		link, file, _ := strings.Cut(d.Info().Label, v4l2.LabelSeparator)
		name, bus, _ := strings.Cut(d.Info().Name, v4l2.LabelSeparator)
		if slices.ContainsFunc(processors, func(p string) bool { return strings.HasPrefix(name, p) }) {
			continue
		}
		nodes = append(nodes, node{Device{stablePath(link, file), name}, file, strings.HasPrefix(bus, "usb-"), d})
	}
	slices.SortFunc(nodes, func(a, b node) int {
		switch {
		case a.usb == b.usb:
			return cmp.Or(cmp.Compare(len(a.file), len(b.file)), cmp.Compare(a.file, b.file))
		case a.usb:
			return -1
		default:
			return 1
		}
	})
	return nodes
}

// stablePath prefers the name that a camera keeps when it is plugged in again.
func stablePath(link, file string) string {
	byID := filepath.Join("/dev/v4l/by-id", link)
	if _, err := os.Stat(byID); err == nil {
		return byID
	}
	return filepath.Join("/dev", file)
}

// List returns the cameras that this user can open, in Auto's order.
func List() []Device {
	var devices []Device
	for _, n := range discover() {
		if _, err := open(n.driver); err == nil {
			_ = n.driver.Close()
			devices = append(devices, n.Device)
		}
	}
	return devices
}

// Open starts the camera at path, or at the end of that link, and never
// another. Its errors name the cause and the remedy.
func Open(path string) (*Stream, error) {
	if path == Auto {
		return openFirst(discover())
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, explain(path, err)
	}
	return openNamed(discover(), path, target)
}

func openFirst(nodes []node) (*Stream, error) {
	for _, n := range nodes {
		if stream, err := n.start(); !errors.Is(err, errNotCamera) {
			return stream, err
		}
	}
	return nil, explainf("the camera is %w: plug in a USB camera", ErrGone)
}

func openNamed(nodes []node, path, target string) (*Stream, error) {
	for _, n := range nodes {
		if target == filepath.Join("/dev", n.file) {
			n.Path = path
			return n.start()
		}
	}
	return nil, explain(path, errNotCamera)
}

func (n node) start() (*Stream, error) {
	mode, err := open(n.driver)
	if err != nil {
		return nil, explain(n.Path, err)
	}
	if mode.FrameFormat == frame.FormatMJPEG {
		_ = n.driver.Close()
		return Start(n.Device, &mjpegCamera{path: n.Path, mode: mode})
	}
	return record(n.Device, n.driver, mode)
}

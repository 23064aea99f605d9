package camera

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pion/mediadevices/pkg/driver"

	"fancash-kiosk/scanner/internal/v4l2"
)

// probeTimeout leaves a USB camera time to wake from suspend.
const probeTimeout = 3 * time.Second

// Prefixes of the driver or card names of a Raspberry Pi's built-in video nodes. These nodes
// list capture formats but are not cameras, and old kernels do not flag them.
var (
	processors = []string{"bcm2835-codec", "bcm2835-isp", "pispbe", "rpivid", "rpi-hevc"}
	receivers  = []string{"unicam", "rp1-cfe"}
)

// node is one /dev/video* file. A camera usually has two, of which one carries
// no pictures.
type node struct {
	Device
	file     string // at the end of any link
	identity v4l2.Identity
	modes    []mode // the best first
	err      error  // why it cannot be used
}

func (n *node) hasNamePrefix(prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(p string) bool {
		return strings.HasPrefix(n.identity.Driver, p) || strings.HasPrefix(n.identity.Name, p)
	})
}

// isRawSensor reports whether the node is the port of a bare sensor. Such a port gives
// pictures only after other software has set the sensor up, so it is used only when the config
// names it.
func (n *node) isRawSensor() bool { return n.identity.Pipeline || n.hasNamePrefix(receivers) }

// skipReason says why Auto skips the node, or returns nil.
func (n *node) skipReason() error {
	if n.isRawSensor() {
		return explainf("%s (%s) is %w: it is the port of a bare sensor, which needs libcamera; use a USB camera, or set scanner.command to rpicam-vid", n.Path, n.Name, errSkipped)
	}
	return n.err
}

// discover probes the nodes that exist now, in the order of their numbers.
func (s *Source) discover() []node {
	files, _ := filepath.Glob(filepath.Join(s.dev(), "video*")) // the patterns are valid
	links, _ := filepath.Glob(filepath.Join(s.dev(), "v4l", "by-id", "*"))
	nodes := make([]node, len(files))
	// Probe in parallel, so that several hung nodes cost one timeout in all.
	var probes sync.WaitGroup
	for i, file := range files {
		path := file
		// A camera keeps this name when it is plugged in again.
		for _, link := range links {
			if target, _ := filepath.EvalSymlinks(link); target == file && path == file {
				path = link
			}
		}
		probes.Go(func() { nodes[i] = s.probe(path, file) })
	}
	probes.Wait()
	slices.SortFunc(nodes, func(a, b node) int {
		return cmp.Or(cmp.Compare(len(a.file), len(b.file)), cmp.Compare(a.file, b.file))
	})
	return nodes
}

// priority orders the cameras. USB cameras come first. Monochrome cameras come last, because a
// laptop's infrared camera is monochrome and cannot see a screen.
func (n *node) priority() driver.Priority {
	const step = (driver.PriorityNormal - driver.PriorityLow) / 4 // so that all stay above PriorityLow
	priority := driver.PriorityNormal
	if !strings.HasPrefix(n.identity.Bus, "usb-") {
		priority -= step
	}
	hasColour := func(m mode) bool { return !slices.Contains([]string{"GREY", "Y10", "Y12", "Y16"}, m.format) }
	if !slices.ContainsFunc(n.modes, hasColour) {
		priority -= 2 * step
	}
	return priority
}

// registerNode makes a V4L2 camera one of the catalog's drivers.
func (s *Source) registerNode(c *catalog, n *node) {
	a := &adapter{modes: n.modes, open: func() (*v4l2.Device, error) { return s.openDevice(n.file) }}
	e := c.register(a, driver.Info{Label: n.Path, Name: n.Name, Priority: n.priority()})
	e.node, e.adapter = n, a
}

// registerCameras registers each V4L2 camera that Auto may take, and returns why each other node
// is skipped.
func (s *Source) registerCameras(c *catalog) (skipped []error) {
	if !hasV4L2 {
		return []error{errUnsupported}
	}
	for _, n := range s.discover() {
		if err := n.skipReason(); err == nil {
			s.registerNode(c, &n)
		} else if !errors.Is(err, errNotCamera) {
			skipped = append(skipped, err)
		}
	}
	return skipped
}

func (s *Source) probe(path, file string) node {
	found := node{Device: Device{Path: path}, file: file}
	g, err := s.supervisor.NewGuard(file)
	if err == nil {
		probed := found // a copy, because a hung call may still write to it
		if err = g.Do(probeTimeout, func() error { return s.examine(&probed) }); err == nil {
			return probed
		}
	}
	found.err = explain(path, err)
	return found
}

func (s *Source) examine(n *node) error {
	device, err := s.openDevice(n.file)
	if err != nil {
		return err
	}
	defer device.Close()
	n.identity, n.Name = device.Identity, device.Name
	if n.hasNamePrefix(processors) {
		return errNotCamera
	}
	n.modes = modesOf(device, s.Mode)
	if len(n.modes) > 0 {
		return nil
	}
	formats := device.Formats()
	if len(formats) == 0 && !n.isRawSensor() {
		return errNotCamera // an old kernel's node for metadata
	}
	n.err = explainf("%s (%s) is %w: none of its modes, in %.4q, can be read; use a camera that gives YUYV or MJPEG, up to 4K",
		n.Path, n.Name, errSkipped, formats[:min(len(formats), 6)])
	return nil
}

// whyNoCamera says why Auto has nothing to take, given the reasons for the nodes that it skipped.
func whyNoCamera(skipped []error) error {
	var passed error
	for _, err := range skipped {
		if errors.Is(err, errSkipped) {
			passed = cmp.Or(passed, err)
		} else if !errors.Is(err, ErrGone) {
			return err
		}
	}
	if passed != nil {
		return explained{fmt.Errorf("the camera is %w: %w", ErrGone, passed)}
	}
	return explainf("the camera is %w: plug in a USB camera", ErrGone)
}

// List returns the cameras that this user can open, in Auto's order. It also returns the
// reason for each video node that looks like a camera but is skipped.
func (s *Source) List() (cameras []Device, passed []string) {
	c := new(catalog)
	defer c.close()
	for _, err := range s.registerCameras(c) {
		passed = append(passed, err.Error())
	}
	for _, e := range c.cameras() {
		cameras = append(cameras, e.device())
	}
	return cameras, passed
}

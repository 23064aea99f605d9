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
		return explainf("%s (%s) is %w: it is the port of a bare sensor, which needs libcamera; use a USB camera", n.Path, n.Name, errSkipped)
	}
	return n.err
}

// discover probes the nodes that exist now, the likeliest camera first.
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
		return cmp.Or(cmp.Compare(a.penalty(), b.penalty()), cmp.Compare(len(a.file), len(b.file)), cmp.Compare(a.file, b.file))
	})
	return nodes
}

// penalty orders the cameras, lowest first. USB cameras come first. Monochrome cameras come
// last, because a laptop's infrared camera is monochrome and cannot see a screen.
func (n *node) penalty() (penalty int) {
	if !strings.HasPrefix(n.identity.Bus, "usb-") {
		penalty++
	}
	if !slices.ContainsFunc(n.modes, func(m mode) bool { return !slices.Contains([]string{"GREY", "Y10", "Y12", "Y16"}, m.format) }) {
		penalty += 2
	}
	return penalty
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

// firstUsable picks Auto's camera, or says why there is none.
func firstUsable(nodes []node) (node, error) {
	var fault, passed error
	for _, n := range nodes {
		switch err := n.skipReason(); {
		case err == nil:
			return n, nil
		case errors.Is(err, errSkipped):
			passed = cmp.Or(passed, err)
		case !errors.Is(err, errNotCamera) && !errors.Is(err, ErrGone):
			fault = cmp.Or(fault, err)
		}
	}
	switch {
	case fault != nil:
		return node{}, fault
	case passed != nil:
		return node{}, explained{fmt.Errorf("the camera is %w: %w", ErrGone, passed)}
	default:
		return node{}, explainf("the camera is %w: plug in a USB camera", ErrGone)
	}
}

// List returns the cameras that this user can open, in Auto's order. It also returns the
// reason for each video node that looks like a camera but is skipped.
func (s *Source) List() (cameras []Device, passed []string) {
	if !hasV4L2 {
		return nil, []string{errUnsupported.Error()}
	}
	for _, n := range s.discover() {
		if err := n.skipReason(); err == nil {
			cameras = append(cameras, n.Device)
		} else if !errors.Is(err, errNotCamera) {
			passed = append(passed, err.Error())
		}
	}
	return cameras, passed
}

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

// probeLimit leaves a USB camera time to wake from suspend.
const probeLimit = 3 * time.Second

// A Raspberry Pi's own nodes list capture formats, and old kernels do not mark
// them. These begin the names of their drivers or cards.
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

func (n *node) named(prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(p string) bool {
		return strings.HasPrefix(n.identity.Driver, p) || strings.HasPrefix(n.identity.Name, p)
	})
}

// bare is true of a sensor's own port. It gives pictures only if something else
// has set up the sensor, so only a tech who names it can have meant it.
func (n *node) bare() bool { return n.identity.Pipeline || n.named(receivers) }

// unfit says why Auto passes over the node, or is nil.
func (n *node) unfit() error {
	if n.bare() {
		return explainf("%s (%s) is %w: it is the port of a bare sensor, which needs libcamera; use a USB camera", n.Path, n.Name, errUnfit)
	}
	return n.err
}

// discover probes the nodes that exist now, the likeliest camera first.
func (s *Source) discover() []node {
	files, _ := filepath.Glob(filepath.Join(s.dev(), "video*")) // the patterns are sound
	links, _ := filepath.Glob(filepath.Join(s.dev(), "v4l", "by-id", "*"))
	nodes := make([]node, len(files))
	// All at once, so that a node that hangs holds up the others only once.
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
		return cmp.Or(cmp.Compare(a.doubt(), b.doubt()), cmp.Compare(len(a.file), len(b.file)), cmp.Compare(a.file, b.file))
	})
	return nodes
}

// doubt puts USB cameras first, and last those with no colour, since a laptop's
// infrared camera is one and sees no screen.
func (n *node) doubt() (doubt int) {
	if !strings.HasPrefix(n.identity.Bus, "usb-") {
		doubt++
	}
	if !slices.ContainsFunc(n.modes, func(m mode) bool { return !slices.Contains([]string{"GREY", "Y10", "Y12", "Y16"}, m.format) }) {
		doubt += 2
	}
	return doubt
}

func (s *Source) probe(path, file string) node {
	found := node{Device: Device{Path: path}, file: file}
	g, err := s.post.Guard(file)
	if err == nil {
		probed := found // a call that hangs may yet write to it
		if err = g.Do(probeLimit, func() error { return s.examine(&probed) }); err == nil {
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
	if n.named(processors) {
		return errNotCamera
	}
	n.modes = modesOf(device, s.Mode)
	if len(n.modes) > 0 {
		return nil
	}
	formats := device.Formats()
	if len(formats) == 0 && !n.bare() {
		return errNotCamera // an old kernel's node for metadata
	}
	n.err = explainf("%s (%s) is %w: none of its modes, in %.4q, can be read; use a camera that gives YUYV or MJPEG, up to 4K",
		n.Path, n.Name, errUnfit, formats[:min(len(formats), 6)])
	return nil
}

// first picks Auto's camera, or says why there is none.
func first(nodes []node) (node, error) {
	var fault, passed error
	for _, n := range nodes {
		switch err := n.unfit(); {
		case err == nil:
			return n, nil
		case errors.Is(err, errUnfit):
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

// List returns the cameras that this user can open, in Auto's order, and why
// each other node that could be taken for one is passed over.
func (s *Source) List() (cameras []Device, passed []string) {
	for _, n := range s.discover() {
		if err := n.unfit(); err == nil {
			cameras = append(cameras, n.Device)
		} else if !errors.Is(err, errNotCamera) {
			passed = append(passed, err.Error())
		}
	}
	return cameras, passed
}

package camera

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/pion/mediadevices/pkg/driver"
	"github.com/pion/mediadevices/pkg/prop"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/guard"
	"fancash-kiosk/scanner/internal/v4l2"
)

// Auto stands for the first camera there is, in place of a path.
const Auto = "auto"

// tryFor is how long one call of Open keeps trying further modes. The next call continues from
// there.
const tryFor = 2 * time.Second

// StandIn is a source of frames that takes a camera's place.
type StandIn struct {
	Device
	// NewDriver is called for each opening.
	NewDriver func() Adapter
}

// Source chooses a source of frames from mediadevices' manager, and opens and reopens it. It
// remembers which modes of a V4L2 camera have failed. It belongs to one goroutine.
type Source struct {
	// StandIn, if it has a driver, is used in place of Path.
	StandIn StandIn
	// Path is Auto, a device, a link to a device, or the label of a driver that the program has
	// registered. If a named one fails, no other camera is used in its place.
	Path     string
	Mode     cameraspec.Mode
	Controls cameraspec.Controls
	// Mains is 50 or 60 Hz, or 0 if it is not known.
	Mains int
	// Inspect checks Controls against the camera, and sets none.
	Inspect bool

	// Dev and OpenFile stand in for /dev and the kernel, in tests.
	Dev      string
	OpenFile func(path string) (v4l2.File, error)

	supervisor guard.Supervisor
	known      history
}

// history is what has been learnt of a camera since it was plugged in.
type history struct {
	identity    v4l2.Identity
	fallback    fallback
	badControls bool // a call on a control hung or panicked
}

func (s *Source) dev() string { return cmp.Or(s.Dev, "/dev") }

func (s *Source) openDevice(path string) (*v4l2.Device, error) {
	open := s.OpenFile
	if open == nil {
		open = v4l2.OpenFile
	}
	file, err := open(path)
	if err != nil {
		return nil, err
	}
	return v4l2.Open(file)
}

// Open starts the source of frames. Its errors name the cause and the remedy.
func (s *Source) Open() (*Stream, error) {
	c := new(catalog)
	chosen, err := s.choose(c)
	if errors.Is(err, ErrGone) {
		s.known = history{}
	}
	var stream *Stream
	if err == nil && chosen.node != nil {
		stream, err = s.openNode(chosen)
	} else if err == nil {
		stream, err = s.openDriver(chosen)
	}
	if err != nil {
		c.close()
		return nil, err
	}
	stream.catalog = c
	return stream, nil
}

// choose registers the sources that could serve, and takes the manager's best.
func (s *Source) choose(c *catalog) (*entry, error) {
	switch {
	case s.StandIn.NewDriver != nil:
		return c.register(s.StandIn.NewDriver(), driver.Info{Label: s.StandIn.Path, Name: s.StandIn.Name}), nil
	case s.Path == Auto:
		skipped := s.registerCameras(c)
		if cameras := c.cameras(); len(cameras) > 0 {
			return cameras[0], nil
		}
		return nil, whyNoCamera(skipped)
	}
	n, err := s.probeNamed()
	if err == nil {
		s.registerNode(c, &n)
	}
	if found := c.named(s.Path); len(found) > 0 {
		return found[0], nil
	}
	return nil, err
}

// openDriver starts a stand-in, or a driver that the program has registered.
func (s *Source) openDriver(e *entry) (*Stream, error) {
	stream := &Stream{Device: e.device(), driver: e.Driver, readLimit: standInTimeout, guard: new(guard.Guard), readGuard: new(guard.Guard)}
	isPrograms := e.catalog == nil
	if isPrograms {
		if err := s.guardProgramsDriver(stream); err != nil {
			return nil, explain(stream.Path, err)
		}
	}
	var chosen prop.Media
	err := stream.start(func(offers []prop.Media) prop.Media {
		chosen = bestOffer(offers, s.Mode)
		return chosen
	})
	if err != nil {
		return nil, err
	}
	if isPrograms {
		stream.Mode = strings.TrimSpace(modeOf(chosen.Video).String())
	}
	return stream, nil
}

// guardProgramsDriver gives the stream guards that remember hung calls, because the program's
// driver, unlike ours, is the same one at each opening. Reads have a guard of their own, so that
// Close can end a read that hangs.
func (s *Source) guardProgramsDriver(stream *Stream) (err error) {
	id := stream.driver.ID()
	if s.supervisor.Stuck(id) > 0 {
		return guard.ErrHung
	}
	if stream.driver.Status() != driver.StateClosed {
		return syscall.EBUSY
	}
	stream.readLimit = callTimeout
	stream.guard, err = s.supervisor.NewGuard(id)
	if err != nil {
		return err
	}
	stream.readGuard, err = s.supervisor.NewGuard(id + " reads")
	return err
}

// openNode starts a V4L2 camera in the best mode that has not failed.
func (s *Source) openNode(e *entry) (*Stream, error) {
	n := e.node
	if n.identity != s.known.identity {
		s.known = history{identity: n.identity}
	}
	if _, ok := s.known.fallback.next(n.modes, s.Mode); !ok {
		s.known.fallback.startOver()
	}
	var refusal error
	for began := time.Now(); time.Since(began) < tryFor; {
		m, ok := s.known.fallback.next(n.modes, s.Mode)
		if !ok {
			break
		}
		stream, err := s.startNode(e, m)
		switch {
		case err == nil, errors.Is(err, ErrBusy), errors.Is(err, ErrGone):
			return stream, err
		case errors.Is(err, guard.ErrHung), errors.Is(err, guard.ErrPanic):
			s.known.fallback.recordFailure(m, 0, err)
			return nil, err
		}
		s.known.fallback.recordRefusal(m, err, n.modes)
		refusal = cmp.Or(refusal, err)
	}
	if n.isRawSensor() {
		return nil, n.skipReason()
	}
	return nil, refusal
}

// probeNamed probes the V4L2 device that Path names.
func (s *Source) probeNamed() (node, error) {
	if !hasV4L2 {
		return node{}, errUnsupported
	}
	file, err := filepath.EvalSymlinks(s.Path)
	if err != nil {
		return node{}, explain(s.Path, err)
	}
	// Do not open a device that is not V4L2: opening alone can have side effects.
	if !strings.HasPrefix(filepath.Base(file), "video") && !v4l2.IsNode(file) {
		return node{}, explain(s.Path, errNotCamera)
	}
	n := s.probe(s.Path, file)
	if n.err != nil {
		return n, n.skipReason()
	}
	return n, nil
}

func (s *Source) startNode(e *entry, m mode) (*Stream, error) {
	n, a := e.node, e.adapter
	g, err := s.supervisor.NewGuard(n.file)
	if err != nil {
		return nil, explain(n.Path, err)
	}
	// One guard for all calls, because closing a device during a read would unmap the read's buffer.
	stream := &Stream{Device: n.Device, driver: e.Driver, readLimit: callTimeout, guard: g, readGuard: g}
	err = stream.start(func([]prop.Media) prop.Media { return prop.Media{Video: m.video()} })
	if errors.Is(err, ErrBusy) && s.supervisor.Stuck(n.file) > 0 {
		err = explain(n.Path, guard.ErrHung) // our own stuck call is what keeps the camera busy
	}
	if err != nil {
		return nil, err
	}
	stream.Mode = a.mode.String()
	stream.real = &session{source: s, adapter: a, asked: m, caveats: s.modeCaveats(n, m, a.mode)}
	if n.isRawSensor() {
		stream.real.skipReason = n.skipReason()
	}
	return stream, nil
}

func (s *Source) modeCaveats(n *node, asked, got mode) (caveats []string) {
	best, _ := new(fallback).next(n.modes, s.Mode)
	if !best.matches(s.Mode) || asked == best && !got.matches(s.Mode) {
		var formats []string
		for _, m := range n.modes {
			if !slices.ContainsFunc(formats, func(f string) bool { return strings.HasPrefix(f, m.format+" ") }) {
				formats = append(formats, m.String())
			}
		}
		caveats = append(caveats, "it does not offer scanner.mode: choose one that it has, such as "+strings.Join(formats, " or "))
	}
	if asked != best {
		caveats = append(caveats, fmt.Sprintf("%s failed: plug the camera straight into the computer, or name the mode that works in scanner.mode", best))
	}
	return caveats
}

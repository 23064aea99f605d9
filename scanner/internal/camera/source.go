package camera

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/guard"
	"fancash-kiosk/scanner/internal/v4l2"
)

// Auto stands for the first camera there is, in place of a path.
const Auto = "auto"

// tryFor is how long one call of Open keeps trying further modes. The next call continues from
// there.
const tryFor = 2 * time.Second

// Source opens and reopens a V4L2 camera, and remembers which modes have failed. It belongs to
// one goroutine.
type Source struct {
	// Path is Auto, a device, or a link to a device. If a named device fails, no other camera
	// is used in its place.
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

// Open starts the camera in the best mode that has not failed. Its errors name
// the cause and the remedy.
func (s *Source) Open() (*Stream, error) {
	if !hasV4L2 {
		return nil, errUnsupported
	}
	n, err := s.find()
	if errors.Is(err, ErrGone) || err == nil && n.identity != s.known.identity {
		s.known = history{identity: n.identity}
	}
	if err != nil {
		return nil, err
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
		stream, err := s.start(&n, m)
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

func (s *Source) find() (node, error) {
	if s.Path == Auto {
		return firstUsable(s.discover())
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

func (s *Source) start(n *node, m mode) (*Stream, error) {
	g, err := s.supervisor.NewGuard(n.file)
	if err != nil {
		return nil, explain(n.Path, err)
	}
	a := &adapter{mode: m, open: func() (*v4l2.Device, error) { return s.openDevice(n.file) }}
	stream, err := start(n.Device, a, g)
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

package camera

import (
	"cmp"
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"fancash-kiosk/scanner/internal/guard"
	"fancash-kiosk/scanner/internal/imager"
)

// session is the part of a Stream that only a V4L2 camera has.
type session struct {
	source     *Source
	adapter    *adapter
	asked      mode
	skipReason error // if set, reported in place of a failed read's error
	caveats    []string

	frames  int   // good ones
	failure error // of the last read

	capabilities imager.Capabilities
	applied      imager.Settings
	retry        bool // the camera did not take all of applied
	wanted       atomic.Pointer[imager.Settings]
}

// Caveat says which of the requested mode and controls the camera did not apply. It is
// complete after the first good frame.
func (s *Stream) Caveat() string {
	if s.real == nil {
		return ""
	}
	return strings.Join(s.real.caveats, "; ")
}

// Capabilities returns what Adjust can set, after the first good frame.
func (s *Stream) Capabilities() imager.Capabilities {
	if s.real == nil {
		return imager.Capabilities{}
	}
	return s.real.capabilities
}

// Adjust asks for settings to be applied before the next frame. While watched is true, as with
// a code in view, no frame is skipped as idle. Any goroutine may call Adjust.
func (s *Stream) Adjust(settings imager.Settings, watched bool) {
	s.watched.Store(watched)
	if s.real != nil {
		s.real.wanted.Store(&settings)
	}
}

// afterRead records the outcome of a read, and sets the controls for the next frame.
func (s *session) afterRead(g *guard.Guard, d *idleFilter, err error) error {
	s.failure = err
	if Fatal(err) {
		return err
	} else if err != nil {
		return cmp.Or(s.skipReason, err)
	}
	s.frames++
	wanted := s.wanted.Load()
	switch {
	case s.frames == 1:
		restarted := s.source.known.fallback.retryBestModes()
		if restarted {
			return ErrReopen
		}
		// Set the controls only after the first frame, because some cameras reset them as they
		// start.
		return s.takeOver(g)
	case wanted != nil && (*wanted != s.applied || s.retry) && s.adapter.controls != nil:
		d.wake()
		var done bool
		if err := s.control(g, func() { done = s.adapter.controls.adjust(*wanted) }); err != nil {
			return err
		}
		s.applied, s.retry = *wanted, !done
	}
	return nil
}

func (s *session) takeOver(g *guard.Guard) error {
	if s.source.known.badControls {
		s.caveats = append(s.caveats, `its controls do not answer, and are left alone: set scanner.controls to "off"`)
		return nil
	}
	c := &controls{device: s.adapter.device, inspect: s.source.Inspect}
	s.adapter.controls = c
	frameTime := time.Duration(float64(time.Second) / max(s.adapter.mode.rate(), 1))
	if err := s.control(g, func() { c.takeOver(s.source.Controls, s.source.Mains, frameTime) }); err != nil {
		return err
	}
	s.capabilities, s.caveats = c.capabilities, append(s.caveats, c.caveats...)
	s.applied = s.capabilities.InitialSettings()
	return nil
}

// control runs calls on the camera's controls under the guard. If they hang or panic, the
// camera is used without controls from its next opening.
func (s *session) control(g *guard.Guard, calls func()) error {
	err := g.Do(callTimeout, func() error {
		calls()
		return nil
	})
	s.source.known.badControls = err != nil
	return err
}

func (s *session) end() {
	switch {
	case errors.Is(s.failure, ErrGone):
		s.source.known = history{}
	case s.failure != nil:
		s.source.known.fallback.recordFailure(s.asked, s.frames, s.failure)
	}
}

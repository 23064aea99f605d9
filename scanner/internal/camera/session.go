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

// session is the part of a Stream that only a real camera has.
type session struct {
	source  *Source
	adapter *adapter
	asked   mode
	unfit   error // what any failure means
	caveats []string

	frames  int   // good ones
	failure error // of the last read

	abilities imager.Camera
	applied   imager.Settings
	wanted    atomic.Pointer[imager.Settings]
}

// Caveat says what the camera did not do of what was asked. It is complete
// after the first good frame.
func (s *Stream) Caveat() string {
	if s.real == nil {
		return ""
	}
	return strings.Join(s.real.caveats, "; ")
}

// Abilities returns what Adjust can set, after the first good frame.
func (s *Stream) Abilities() imager.Camera {
	if s.real == nil {
		return imager.Camera{}
	}
	return s.real.abilities
}

// Adjust sets the controls before the next frame, and says whether every frame
// matters, as with a code in view. Any goroutine may call it.
func (s *Stream) Adjust(settings imager.Settings, watched bool) {
	s.watched.Store(watched)
	if s.real != nil {
		s.real.wanted.Store(&settings)
	}
}

// afterRead learns from a read, and sets the controls for the next.
func (s *session) afterRead(g *guard.Guard, d *doze, err error) error {
	s.failure = err
	if Fatal(err) {
		return err
	} else if err != nil {
		return cmp.Or(s.unfit, err)
	}
	s.frames++
	wanted := s.wanted.Load()
	switch {
	case s.frames == 1:
		restarted := s.source.known.fallback.secondChance()
		if restarted {
			return ErrReopen
		}
		// Not sooner: some cameras reset their controls as they start.
		return s.takeOver(g)
	case wanted != nil && *wanted != s.applied && s.adapter.controls != nil:
		s.applied = *wanted
		d.wake()
		return s.control(g, func() { s.adapter.controls.adjust(*wanted) })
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
	s.abilities, s.caveats = c.abilities, append(s.caveats, c.caveats...)
	s.applied = s.abilities.First()
	return nil
}

// control runs calls on the controls. A camera that they upset can still sell without them.
func (s *session) control(g *guard.Guard, calls func()) error {
	err := g.Do(callLimit, func() error {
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
		s.source.known.fallback.broke(s.asked, s.frames, s.failure)
	}
}

package scanner

import (
	"context"
	"time"

	"fancash-kiosk/scanner/internal/guard"
	"fancash-kiosk/scanner/internal/imager"
	"fancash-kiosk/scanner/internal/qr"
)

// maxFrameAge is the age past which a frame no longer shows who is at the lane.
const maxFrameAge = 2 * time.Second

// watcher is what the watch loop keeps from frame to frame.
type watcher struct {
	*Scanner
	tracker *qr.Tracker
	inView  presence
	adviser adviser
	crashed bool // the reader has, and that is logged

	abilities imager.Camera
	imager    *imager.Imager // nil for a camera with nothing to set
	settings  imager.Settings
	number    uint64 // of the last frame
}

// watch looks for codes in the newest frame, again and again.
func (s *Scanner) watch(ctx context.Context) {
	w := watcher{Scanner: s, tracker: qr.NewTracker(s.opts.Wanted), inView: presence{wanted: s.opts.Wanted, same: s.opts.Same}}
	for {
		select {
		case <-ctx.Done():
			return
		case f := <-s.frames.waiting:
			s.decoding.beat()
			w.look(f)
			s.decoding.rest()
		}
	}
}

func (w *watcher) look(f *picture) {
	w.frames.show(f)
	view := w.read(f)
	if time.Since(f.at) > maxFrameAge {
		return
	}
	view.Unread = view.Unread || f.settling
	for _, scan := range w.inView.observe(view, f.at) {
		w.report(scan)
	}

	aiming := w.aim.active(f.at)
	code := w.subject(view, aiming)
	w.steer(f, code)
	f.from.Adjust(w.settings, code != nil || view.Unread || aiming)
	w.setAdvice(w.adviser.observe(&f.Gray, code, f.at))
	if aiming {
		w.aim.observe(&f.Gray, code, f.at, describe(w.abilities, w.settings))
	}
}

// read loses only this frame if the reader panics on it.
func (w *watcher) read(f *picture) qr.View {
	view := qr.View{Unread: true}
	err := guard.Catch(func() error {
		view = w.tracker.Next(&f.Gray)
		return nil
	})
	if err != nil {
		w.tracker = qr.NewTracker(w.opts.Wanted)
		if !w.crashed {
			w.opts.Logger.Error("a frame " + err.Error())
		}
		w.crashed = true
	}
	return view
}

// subject picks the code that the camera and the advice should serve: a wanted
// one, or else the largest that may be. A poster must not capture them, but a
// tech's test code may be any, and may stand still.
func (w *watcher) subject(view qr.View, aiming bool) (code *imager.Code) {
	for _, s := range view.Sightings {
		c := &imager.Code{Corners: s.Corners, Module: s.Module, Read: s.Read}
		switch {
		case s.Read && w.inView.wants(s.Text):
			return c
		case (s.Read || s.Fixture) && !aiming:
		case code == nil || c.Side() > code.Side():
			code = c
		}
	}
	return code
}

func (w *watcher) steer(f *picture, code *imager.Code) {
	// What was learnt of a camera outlasts its reopening.
	if abilities := f.from.Abilities(); abilities != w.abilities {
		w.abilities, w.imager = abilities, nil
		if abilities.Adjustable() {
			w.imager = imager.New(abilities)
		}
	}
	if w.imager != nil {
		w.settings = w.imager.Next(&f.Gray, code, int(f.number-w.number))
	}
	w.number = f.number
}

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
	crashed bool // the reader has panicked before, and that was logged

	capabilities imager.Capabilities
	imager       *imager.Imager // nil for a camera with nothing to set
	settings     imager.Settings
	number       uint64 // of the last frame
}

// watch looks for codes in the newest frame, again and again.
func (s *Scanner) watch(ctx context.Context) {
	w := watcher{Scanner: s, tracker: qr.NewTracker(s.opts.Wanted), inView: presence{wanted: s.opts.Wanted, same: s.opts.Same}}
	for {
		select {
		case <-ctx.Done():
			return
		case f := <-s.frames.waiting:
			s.decoding.start()
			w.process(f)
			s.decoding.stop()
		}
	}
}

func (w *watcher) process(f *cameraFrame) {
	w.frames.keepForPreview(f)
	view := w.read(f)
	if time.Since(f.at) > maxFrameAge {
		return
	}
	view.Unread = view.Unread || f.settling
	for _, scan := range w.inView.observe(view, f.at) {
		w.report(scan)
	}
	for _, scan := range w.inView.takeRepeats(f.at) {
		w.opts.OnRepeat(scan)
	}

	aiming := w.aim.active(f.at)
	code := w.targetCode(view, aiming)
	w.updateSettings(f, code)
	f.stream.Adjust(w.settings, code != nil || view.Unread || aiming)
	w.setAdvice(w.adviser.observe(&f.Gray, code, f.at))
	if aiming {
		w.aim.observe(&f.Gray, code, f.at, describeControls(w.capabilities, w.settings))
	}
}

// read runs the QR reader on a frame. If the reader panics, only this frame is lost.
func (w *watcher) read(f *cameraFrame) qr.View {
	view := qr.View{Unread: true}
	err := guard.Recover(func() error {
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

// targetCode picks the code that the exposure, the focus and the advice are for: a wanted
// code, or else the largest unread one. Unwanted and static codes, such as posters, are
// ignored. While a technician is aiming they count too, because a test code may have any text
// and may stand still.
func (w *watcher) targetCode(view qr.View, aiming bool) (code *imager.Code) {
	for _, s := range view.Sightings {
		c := &imager.Code{Corners: s.Corners, Module: s.Module, Read: s.Read}
		switch {
		case s.Read && w.inView.wants(s.Text):
			return c
		case (s.Read || s.Static) && !aiming:
		case code == nil || c.Side() > code.Side():
			code = c
		}
	}
	return code
}

func (w *watcher) updateSettings(f *cameraFrame, code *imager.Code) {
	// Keep the imager, and what it has learnt, when the same camera is reopened.
	if capabilities := f.stream.Capabilities(); capabilities != w.capabilities {
		w.capabilities, w.imager = capabilities, nil
		if capabilities.Adjustable() {
			w.imager = imager.New(capabilities)
		}
	}
	if w.imager != nil {
		w.settings = w.imager.Next(&f.Gray, code, int(f.number-w.number))
	}
	w.number = f.number
}

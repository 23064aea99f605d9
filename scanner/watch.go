package scanner

import (
	"context"
	"time"

	"fancash-kiosk/scanner/internal/qr"
)

// maxFrameAge is the age past which a frame no longer shows who is at the lane.
const maxFrameAge = 2 * time.Second

// watch looks for codes in the newest frame, again and again.
func (s *Scanner) watch(ctx context.Context) {
	tracker := qr.NewTracker(s.opts.Wanted)
	inView := presence{wanted: s.opts.Wanted, same: s.opts.Same}
	for {
		s.decoding.rest()
		var f *picture
		select {
		case <-ctx.Done():
			return
		case f = <-s.frames.waiting:
		}
		s.decoding.beat()
		s.frames.show(f)
		view := tracker.Next(&f.Gray)
		if time.Since(f.at) > maxFrameAge {
			continue
		}
		view.Unread = view.Unread || f.settling
		for _, scan := range inView.observe(view, f.at) {
			s.report(scan)
		}
	}
}

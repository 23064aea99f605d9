package qr

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/restore"
)

// busyBackground tracks a textured patch that does not move and contains no code, such as a
// menu board. Without this, the patch would be restored and searched closely in every frame in
// which anything else moved.
type busyBackground struct {
	settled restore.Window
	// latest has been the busiest patch, with no code found in it, from frame number since.
	latest restore.Window
	since  int
}

// update notes the busiest patch of r's picture.
func (b *busyBackground) update(r *Reader, frame int) {
	hasCode := r.busiest.Side > 0 && (covers(r.read, r.busiest.Centre) || covers(r.unread, r.busiest.Centre))
	if hasCode && sameWindow(r.busiest, b.settled) {
		b.settled = restore.Window{}
	}
	if hasCode || !sameWindow(r.busiest, b.latest) {
		b.latest, b.since = r.busiest, frame
	} else if frame-b.since >= settleFrames {
		b.settled = b.latest
	}
}

func sameWindow(a, b restore.Window) bool {
	const slack = 0.1 // of the side
	return max(a.Centre.Sub(b.Centre).MaxNorm(), math.Abs(a.Side-b.Side)) < slack*a.Side
}

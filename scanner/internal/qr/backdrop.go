package qr

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/restore"
)

// backdrop is a busy patch that stays put and holds no code, such as a menu
// board. Left alone, it would be restored and searched closely in every frame
// in which anything else moved.
type backdrop struct {
	settled restore.Window
	// latest has been the busiest patch, to no avail, since that frame.
	latest restore.Window
	since  int
}

// update notes the busiest patch of r's picture.
func (b *backdrop) update(r *Reader, frame int) {
	fruitful := r.busiest.Side > 0 && (covers(r.read, r.busiest.Centre) || covers(r.unread, r.busiest.Centre))
	if fruitful && alike(r.busiest, b.settled) {
		b.settled = restore.Window{}
	}
	if fruitful || !alike(r.busiest, b.latest) {
		b.latest, b.since = r.busiest, frame
	} else if frame-b.since >= settleFrames {
		b.settled = b.latest
	}
}

func alike(a, b restore.Window) bool {
	const slack = 0.1 // of the side
	return max(a.Centre.Sub(b.Centre).Reach(), math.Abs(a.Side-b.Side)) < slack*a.Side
}

package qr

import "image"

// View is what one frame shows.
type View struct {
	// Codes is every code in view, also when a still scene was not decoded again.
	Codes []Code
	// Unread says that something like a QR code is in view but did not decode.
	Unread bool
}

// Tracker reads the consecutive frames of one camera. It is not safe for concurrent use.
type Tracker struct {
	reader *Reader
	wanted func(text string) bool
}

// NewTracker returns a Tracker. wanted says which texts are FanCash codes.
func NewTracker(wanted func(text string) bool) *Tracker {
	return &Tracker{reader: NewReader(), wanted: wanted}
}

// Next reads the next frame. It does not keep img.
func (t *Tracker) Next(img *image.Gray) View {
	return View{Codes: t.reader.Read(img)}
}

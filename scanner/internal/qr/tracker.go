package qr

import (
	"image"
	"slices"
)

// Spans of time are counted in frames, at about 30 a second.
const (
	// restFrames is how long a still scene goes unread. It bounds the delay
	// from any change that is too faint to notice.
	restFrames = 30
	// patientFrames is how long a still code that does not decode is tried
	// anew, since each frame's noise differs and they add up.
	patientFrames = 10
)

// View is what one frame shows.
type View struct {
	// Codes is every code in view, also when a still scene was not decoded again.
	Codes []Code
	// Unread says that something like a QR code is in view, or is still where
	// the last wanted one was, but did not decode. An unreadable code that
	// has not moved for seconds, and is not that one, is furniture and does not count.
	Unread bool
	// Sightings is where every code in view is, read or not.
	Sightings []Sighting
}

// Sighting is a code's place in a frame.
type Sighting struct {
	// Corners are as in Code, and may lie outside the frame.
	Corners [4]image.Point
	// Module is the side of a module, in pixels.
	Module float64
	// Text is empty unless the code was Read.
	Text string
	Read bool
	// Fixture marks an unreadable code that has not moved for seconds.
	Fixture bool
}

// Tracker reads the consecutive frames of one camera. It is not safe for concurrent use.
type Tracker struct {
	reader Reader
	wanted func(text string) bool
	bounds image.Rectangle

	frame     int  // counts calls of Next
	changedAt int  // the last frame that differed from the one read before it
	thorough  int  // the last frame in which fixtures and the backdrop were given every attempt
	readAt    int  // the last frame that was read
	stacking  bool // that frame left a code unread that more frames may help with
	view      View

	scene    scene
	stack    stack
	trail    trail
	fixtures fixtures
	backdrop backdrop
}

// NewTracker returns a Tracker. wanted says which texts are FanCash codes:
// the search goes on past any other, and only those are followed from frame to frame.
func NewTracker(wanted func(text string) bool) *Tracker {
	return &Tracker{wanted: wanted}
}

// Next reads the next frame. It does not keep img.
func (t *Tracker) Next(img *image.Gray) View {
	if img.Rect != t.bounds {
		*t = Tracker{wanted: t.wanted, bounds: img.Rect}
	}
	t.frame++
	changed := t.scene.differs(img)
	if changed {
		t.changedAt = t.frame
	}
	trying := t.stacking && t.frame-t.changedAt < patientFrames
	if t.changedAt == t.frame || trying || t.frame-t.readAt >= restFrames {
		t.read(img)
	}
	return View{Codes: slices.Clone(t.view.Codes), Unread: t.view.Unread, Sightings: slices.Clone(t.view.Sightings)}
}

func (t *Tracker) read(img *image.Gray) {
	r := &t.reader
	defer r.pyramid.Release()
	t.readAt = t.frame
	t.scene.remember()

	h := hints{wanted: t.wanted, expected: t.trail.expected()}
	if t.frame-t.thorough < restFrames {
		h.hopeless, h.barren = t.fixtures.settled(), t.backdrop.settled
	} else {
		t.thorough = t.frame
	}
	r.look(img, h)
	t.fixtures.update(r, t.frame)
	t.backdrop.update(r, t.frame)

	moves := func(s sighting) bool { return !t.fixtures.include(s) }
	if i := slices.IndexFunc(r.unread, moves); i < 0 {
		t.stack.clear()
	} else if s, ok := t.stack.add(r, &r.unread[i]); ok {
		r.read, r.unread = append(r.read, s), slices.Delete(r.unread, i, i+1)
	}

	t.stacking = slices.ContainsFunc(r.unread, moves)
	lingers := t.trail.follow(r, t.wanted, t.frame)
	t.view = View{
		Codes:     codesOf(r.read, img.Rect.Min),
		Unread:    lingers || t.stacking,
		Sightings: t.view.Sightings[:0],
	}
	for _, s := range r.read {
		t.view.Sightings = append(t.view.Sightings, Sighting{Corners: s.corners(img.Rect.Min), Module: s.module(), Text: s.text, Read: true})
	}
	for _, s := range r.unread {
		t.view.Sightings = append(t.view.Sightings, Sighting{Corners: s.corners(img.Rect.Min), Module: s.module(), Fixture: !moves(s)})
	}
}

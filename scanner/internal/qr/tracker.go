package qr

import (
	"image"
	"slices"
)

// Spans of time are counted in frames, at about 30 a second.
const (
	// rereadFrames is how often an unchanged scene is decoded again. It limits the delay for a
	// change that is too faint to detect.
	rereadFrames = 30
	// retryFrames is for how many frames a still, unreadable code is retried. Each frame has
	// different noise, so stacking the frames can make the code readable.
	retryFrames = 10
)

// View is what one frame shows.
type View struct {
	// Codes is every code in view, also when a still scene was not decoded again.
	Codes []Code
	// Unread is true if something like a QR code is in view but did not decode, or if
	// the last wanted code is still recognised near its place. Any other unreadable code stops
	// counting once it has not moved for seconds.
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
	// Static marks an unreadable code that has not moved for seconds.
	Static bool
}

// Tracker reads the consecutive frames of one camera. It is not safe for concurrent use.
type Tracker struct {
	reader Reader
	wanted func(text string) bool
	bounds image.Rectangle

	frame     int  // counts calls of Next
	changedAt int  // the last frame that differed from the one read before it
	thorough  int  // the last frame in which static codes got every attempt
	readAt    int  // the last frame that was read
	stacking  bool // that frame left a code unread that more frames may help with
	view      View
	// needsSearch is true if the last frame had a code that a glance alone does not read.
	needsSearch bool

	changes  changeDetector
	stack    frameStack
	lastCode lastCode
	static   staticCodes
	signs    signs
	pacer    pacer
}

// NewTracker returns a Tracker. wanted says which texts are FanCash codes:
// the search goes on past any other, and only those are followed from frame to frame.
func NewTracker(wanted func(text string) bool) *Tracker {
	return &Tracker{wanted: wanted}
}

// Next reads the next frame. It does not keep img. It repeats the last view for a frame that
// has not changed, and for up to two frames after a costly one that showed no wanted code.
func (t *Tracker) Next(img *image.Gray) View {
	if img.Rect != t.bounds {
		*t = Tracker{wanted: t.wanted, bounds: img.Rect, pacer: pacer{scale: framesIn(img.Rect)}}
	}
	t.frame++
	due := t.pacer.startFrame()
	if due {
		t.readIfChanged(img)
	}
	return View{Codes: slices.Clone(t.view.Codes), Unread: t.view.Unread, Sightings: slices.Clone(t.view.Sightings)}
}

func (t *Tracker) readIfChanged(img *image.Gray) {
	changed := t.changes.compare(img)
	if changed {
		t.changedAt = t.frame
	}
	trying := t.stacking && t.frame-t.changedAt < retryFrames
	switch {
	case changed || trying:
		t.read(img)
	case t.frame-t.readAt >= rereadFrames:
		// A still scene is read so seldom that a search can always be afforded.
		t.pacer.cancelDebt()
		t.read(img)
	}
}

// look glances at the loaded frame, and searches it fully if that is needed or can be afforded.
func (t *Tracker) look() {
	r := &t.reader
	r.glance()
	glanceWork, readAtGlance := r.work(), len(r.read)
	sign := t.signs.update(r, t.frame)
	if t.view.Unread {
		sign = strongSign
	}
	// A phone that has just come into view is reported without waiting for a search.
	arrived := r.finished() && len(t.view.Codes) < len(r.read)
	if t.needsSearch || !arrived && t.pacer.maySearch(sign) {
		r.searchFully()
	}
	r.unread = slices.DeleteFunc(r.unread, func(s sighting) bool { return !s.certain })
	t.needsSearch = len(r.read) > readAtGlance || slices.ContainsFunc(r.unread, t.moves)
	if t.needsSearch {
		return
	}
	t.pacer.chargeSearch(r.work() - glanceWork)
	phoneInView := t.view.Unread || slices.ContainsFunc(r.read, r.isWanted)
	if t.changedAt == t.frame && !phoneInView {
		t.pacer.chargeGlance(glanceWork)
	}
}

// moves reports whether an unread code may be on a phone, because it has not become static.
func (t *Tracker) moves(s sighting) bool { return !t.static.include(s) }

func (t *Tracker) read(img *image.Gray) {
	r := &t.reader
	defer r.pyramid.Release()
	t.readAt = t.frame
	t.changes.remember()

	h := hints{wanted: t.wanted, expected: t.lastCode.expected()}
	if t.frame-t.thorough < rereadFrames {
		h.static = t.static.settled()
	} else {
		t.thorough = t.frame
	}
	usable := r.load(img, h)
	if !usable {
		return
	}
	t.look()
	t.static.update(r, t.frame)

	if i := slices.IndexFunc(r.unread, t.moves); i < 0 {
		t.stack.clear()
	} else if s, ok := t.stack.add(r, &r.unread[i]); ok {
		r.read, r.unread = append(r.read, s), slices.Delete(r.unread, i, i+1)
	}

	t.stacking = slices.ContainsFunc(r.unread, t.moves)
	lingers := t.lastCode.update(r, t.wanted, t.frame)
	t.view = View{
		Codes:     codesOf(r.read, img.Rect.Min),
		Unread:    lingers || t.stacking,
		Sightings: t.view.Sightings[:0],
	}
	for _, s := range r.read {
		t.view.Sightings = append(t.view.Sightings, Sighting{Corners: s.corners(img.Rect.Min), Module: s.module(), Text: s.text, Read: true})
	}
	for _, s := range r.unread {
		t.view.Sightings = append(t.view.Sightings, Sighting{Corners: s.corners(img.Rect.Min), Module: s.module(), Static: !t.moves(s)})
	}
}

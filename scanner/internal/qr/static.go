package qr

import "slices"

const (
	// settleFrames is how long an unreadable code must keep its place to count as static. A
	// phone in a hand is never so steady.
	settleFrames = 60
	// forgetFrames is how long a static code is remembered while something hides it.
	forgetFrames   = 9000
	maxStaticCodes = 8
)

// staticCodes tracks the unreadable codes that never move, such as a poster too far away.
// Without this, such a code would use the whole budget of every frame in which anything else
// moved, and would look like a phone that never goes away.
type staticCodes struct {
	places  []staticCode
	scratch []sighting
}

type staticCode struct {
	sighting
	firstAt, lastAt int // frames
}

func (f *staticCode) is(s *sighting) bool { return anyPattern(&s.Guess, f.hasPatternAt) }

func (f *staticCode) settled() bool { return f.lastAt-f.firstAt >= settleFrames }

// update notes the unread codes of r's picture.
func (fs *staticCodes) update(r *Reader, frame int) {
	fs.places = slices.DeleteFunc(fs.places, func(f staticCode) bool {
		inView := slices.ContainsFunc(r.unread, func(s sighting) bool { return f.is(&s) })
		readable := slices.ContainsFunc(r.read, func(s sighting) bool { return f.is(&s) && f.Version == s.Version })
		return readable || !inView && (!f.settled() || frame-f.lastAt > forgetFrames)
	})
	for _, s := range r.unread {
		if i := slices.IndexFunc(fs.places, func(f staticCode) bool { return f.is(&s) }); i >= 0 {
			fs.places[i].lastAt = frame
		} else if len(fs.places) < maxStaticCodes {
			fs.places = append(fs.places, staticCode{s, frame, frame})
		}
	}
}

// settled returns the codes that count as static. The result is valid until the next call.
func (fs *staticCodes) settled() []sighting {
	fs.scratch = fs.scratch[:0]
	for _, f := range fs.places {
		if f.settled() {
			fs.scratch = append(fs.scratch, f.sighting)
		}
	}
	return fs.scratch
}

// include reports whether s is a static code.
func (fs *staticCodes) include(s sighting) bool {
	return slices.ContainsFunc(fs.places, func(f staticCode) bool { return f.settled() && f.is(&s) })
}

package qr

import "slices"

const (
	// settleFrames is how long an unreadable code must stay put to be furniture. No hand is so steady.
	settleFrames = 60
	// forgetFrames is how long one is remembered while something stands in front of it.
	forgetFrames = 9000
	maxFixtures  = 8
)

// fixtures are the unreadable codes that never move, such as a poster too far
// away. Left alone, one would take the whole budget of every frame in which
// anything else moved, and would pass for a phone that never leaves.
type fixtures struct {
	places  []fixture
	scratch []sighting
}

type fixture struct {
	sighting
	firstAt, lastAt int // frames
}

func (f *fixture) is(s *sighting) bool { return anyPattern(&s.Guess, f.hasPatternAt) }

func (f *fixture) settled() bool { return f.lastAt-f.firstAt >= settleFrames }

// update notes the unread codes of r's picture.
func (fs *fixtures) update(r *Reader, frame int) {
	fs.places = slices.DeleteFunc(fs.places, func(f fixture) bool {
		inView := slices.ContainsFunc(r.unread, func(s sighting) bool { return f.is(&s) })
		readable := slices.ContainsFunc(r.read, func(s sighting) bool { return f.is(&s) && f.Version == s.Version })
		return readable || !inView && (!f.settled() || frame-f.lastAt > forgetFrames)
	})
	for _, s := range r.unread {
		if i := slices.IndexFunc(fs.places, func(f fixture) bool { return f.is(&s) }); i >= 0 {
			fs.places[i].lastAt = frame
		} else if len(fs.places) < maxFixtures {
			fs.places = append(fs.places, fixture{s, frame, frame})
		}
	}
}

// settled returns the fixtures. The result is valid until the next call.
func (fs *fixtures) settled() []sighting {
	fs.scratch = fs.scratch[:0]
	for _, f := range fs.places {
		if f.settled() {
			fs.scratch = append(fs.scratch, f.sighting)
		}
	}
	return fs.scratch
}

// include reports whether s is a fixture.
func (fs *fixtures) include(s sighting) bool {
	return slices.ContainsFunc(fs.places, func(f fixture) bool { return f.settled() && f.is(&s) })
}

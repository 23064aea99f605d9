package scanner

import (
	"slices"
	"time"

	"fancash-kiosk/scanner/internal/qr"
)

const (
	// leaveAfter is how long the view must be clear of a code for it to have left.
	leaveAfter = time.Second
	// forgetAfter ends the doubt when the view is never clear, as with a poster
	// that is too far away to read.
	forgetAfter = 2 * time.Minute
	// rivalFor is how long a wanted code that is no longer read holds back another.
	rivalFor = 500 * time.Millisecond
	// maxStep is the most that one frame says about the time before it, so that
	// a gap in the frames is not taken for an empty view.
	maxStep = 250 * time.Millisecond
	// maxSightings bounds the codes that are remembered.
	maxSightings = 32
)

// sighting is a code that has been read and has not yet left.
type sighting struct {
	text        string // the latest
	holder      string // what Options.Same makes of it
	wanted      bool
	reported    bool
	first, last time.Time     // read
	unseen      time.Duration // time watched since it was last read
	clear       time.Duration // the part of unseen, up to now, with nothing unread in view
}

// presence turns what each frame shows into one scan for each appearance.
type presence struct {
	wanted    func(string) bool
	same      func(string) string
	sightings []*sighting // the oldest first
	last      time.Time
	crowded   bool // already reported
}

func (p *presence) observe(view qr.View, now time.Time) []Scan {
	p.age(min(now.Sub(p.last), maxStep), view.Unread)
	p.last = now

	var read []*sighting
	for _, code := range view.Codes {
		read = append(read, p.see(code.Text, now))
	}
	p.sightings = slices.DeleteFunc(p.sightings, func(s *sighting) bool {
		return s.clear >= leaveAfter || s.unseen >= forgetAfter
	})

	rivals := p.rivals()
	if len(rivals) < 2 {
		p.crowded = false
	} else if !p.crowded && overlap(rivals[0], rivals[1]) {
		p.crowded = true
		return []Scan{{Source: FromCamera, Crowded: true}}
	}

	var scans []Scan
	for _, s := range read {
		if s.reported || s.wanted && len(rivals) > 1 {
			continue
		}
		s.reported = true
		if s.wanted || len(rivals) == 0 {
			scans = append(scans, Scan{Text: s.text, Source: FromCamera})
		}
	}
	return scans
}

func (p *presence) age(step time.Duration, unread bool) {
	// A phone may be covering the poster, which has not left for that.
	covered := len(p.rivals()) > 0
	for _, s := range p.sightings {
		s.unseen += step
		s.clear += step
		if unread || covered && !s.wanted {
			s.clear = 0
		}
	}
}

func (p *presence) see(text string, now time.Time) *sighting {
	var holder string
	i := slices.IndexFunc(p.sightings, func(s *sighting) bool { return s.text == text })
	if i < 0 {
		holder = p.same(text)
		i = slices.IndexFunc(p.sightings, func(s *sighting) bool { return s.holder == holder })
	}
	if i >= 0 {
		s := p.sightings[i]
		s.text, s.last, s.unseen, s.clear = text, now, 0, 0
		return s
	}
	if len(p.sightings) == maxSightings {
		stalest := slices.MinFunc(p.sightings, func(a, b *sighting) int { return a.last.Compare(b.last) })
		p.sightings = slices.DeleteFunc(p.sightings, func(s *sighting) bool { return s == stalest })
	}
	s := &sighting{text: text, holder: holder, wanted: p.wanted(text), first: now, last: now}
	p.sightings = append(p.sightings, s)
	return s
}

// wants says, without parsing it again, whether a text that was just observed is wanted.
func (p *presence) wants(text string) bool {
	return slices.ContainsFunc(p.sightings, func(s *sighting) bool { return s.wanted && s.text == text })
}

// rivals returns the wanted codes that were read just now, the oldest first.
func (p *presence) rivals() (rivals []*sighting) {
	for _, s := range p.sightings {
		if s.wanted && s.unseen < rivalFor {
			rivals = append(rivals, s)
		}
	}
	return rivals
}

// overlap is true of two codes in one frame and of two that take turns, but
// not of one that follows the other.
func overlap(older, newer *sighting) bool {
	return !older.last.Before(newer.first)
}

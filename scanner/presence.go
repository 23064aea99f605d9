package scanner

import (
	"slices"
	"time"

	"fancash-kiosk/scanner/internal/qr"
)

const (
	// goneAfter is how long a code must be absent from a clear view to count as gone. A view
	// is clear when it shows no unreadable code.
	goneAfter = time.Second
	// forgetAfter is when an unseen code counts as gone even though the view is never clear,
	// as with a poster that is too far away to read.
	forgetAfter = 2 * time.Minute
	// blockOthersFor is how long after its last read a wanted code still keeps another from
	// being reported.
	blockOthersFor = 500 * time.Millisecond
	// maxStep limits the time that one frame can account for, so that a gap between frames is
	// not mistaken for an empty view.
	maxStep = 250 * time.Millisecond
	// repeatEvery is how often a code that stays in view is reported as a repeat.
	repeatEvery = 500 * time.Millisecond
	// maxSightings bounds the codes that are remembered.
	maxSightings = 32
)

// sighting is a code that has been read and has not yet gone.
type sighting struct {
	text        string // the latest
	owner       string // Options.Same of text
	wanted      bool
	reported    bool
	repeated    time.Time     // when it was last reported, as a scan or a repeat
	first, last time.Time     // read
	unseen      time.Duration // time covered by frames since the code was last read
	clear       time.Duration // the latest part of unseen during which the view was clear
}

// presence turns what each frame shows into one scan for each appearance.
type presence struct {
	wanted    func(string) bool
	same      func(string) string
	sightings []*sighting // the oldest first
	last      time.Time
	crowded   bool // the present crowd has been reported
}

func (p *presence) observe(view qr.View, now time.Time) []Scan {
	p.advance(min(now.Sub(p.last), maxStep), view.Unread)
	p.last = now

	var read []*sighting
	for _, code := range view.Codes {
		read = append(read, p.recordRead(code.Text, now))
	}
	p.sightings = slices.DeleteFunc(p.sightings, func(s *sighting) bool {
		return s.clear >= goneAfter || s.unseen >= forgetAfter
	})

	wanted := p.wantedInView()
	if len(wanted) < 2 {
		p.crowded = false
	} else if !p.crowded && overlap(wanted[0], wanted[1]) {
		p.crowded = true
		return []Scan{{Source: FromCamera, Crowded: true}}
	}

	var scans []Scan
	for _, s := range read {
		if s.reported || s.wanted && len(wanted) > 1 {
			continue
		}
		s.reported, s.repeated = true, now
		if s.wanted || len(wanted) == 0 {
			scans = append(scans, Scan{Text: s.text, Source: FromCamera})
		}
	}
	return scans
}

// takeRepeats returns the wanted codes that were reported before and have been read
// again since, each at most once in repeatEvery.
func (p *presence) takeRepeats(now time.Time) (repeats []Scan) {
	for _, s := range p.sightings {
		if s.wanted && s.reported && s.last.After(s.repeated) && now.Sub(s.repeated) >= repeatEvery {
			s.repeated = now
			repeats = append(repeats, Scan{Text: s.text, Source: FromCamera})
		}
	}
	return repeats
}

func (p *presence) advance(step time.Duration, unread bool) {
	// A phone may be covering an unwanted code, such as a poster. That code has not gone.
	covered := len(p.wantedInView()) > 0
	for _, s := range p.sightings {
		s.unseen += step
		s.clear += step
		if unread || covered && !s.wanted {
			s.clear = 0
		}
	}
}

func (p *presence) recordRead(text string, now time.Time) *sighting {
	var owner string
	i := slices.IndexFunc(p.sightings, func(s *sighting) bool { return s.text == text })
	if i < 0 {
		owner = p.same(text)
		i = slices.IndexFunc(p.sightings, func(s *sighting) bool { return s.owner == owner })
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
	s := &sighting{text: text, owner: owner, wanted: p.wanted(text), first: now, last: now}
	p.sightings = append(p.sightings, s)
	return s
}

// wants reports whether a text that was just observed is wanted, without parsing the text
// again.
func (p *presence) wants(text string) bool {
	return slices.ContainsFunc(p.sightings, func(s *sighting) bool { return s.wanted && s.text == text })
}

// wantedInView returns the wanted codes that were read just now, the oldest first.
func (p *presence) wantedInView() (wanted []*sighting) {
	for _, s := range p.sightings {
		if s.wanted && s.unseen < blockOthersFor {
			wanted = append(wanted, s)
		}
	}
	return wanted
}

// overlap reports whether two codes were in view together: in one frame, or in alternating
// frames. It is false if one code simply followed the other.
func overlap(older, newer *sighting) bool {
	return !older.last.Before(newer.first)
}

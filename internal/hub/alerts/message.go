package alerts

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"fancash-kiosk/internal/shared/warning"
)

// State says what a message tells.
type State string

// The states.
const (
	Firing   State = "firing"
	Resolved State = "resolved"
	Test     State = "test"
)

// Message is the body of a post.
type Message struct {
	Text     string           `json:"text"` // for Slack and Teams
	State    State            `json:"state"`
	Code     warning.Code     `json:"code"`
	Severity warning.Severity `json:"severity"`
	Lanes    []string         `json:"lanes"` // at which the trouble has begun or ended; never null
	Hub      bool             `json:"hub"`   // it has begun or ended at the hub, or for the venue as a whole
	Site     string           `json:"site"`
	Time     time.Time        `json:"time"`
	ID       string           `json:"id"` // the same in each try
}

// Site is the venue that the messages are about.
type Site struct {
	ID, Name string
	Zone     *time.Location
	// CompareNames orders the names of lanes.
	CompareNames func(a, b string) int
	// DescribeLanes names lanes in a sentence, and shortens a long list.
	DescribeLanes func([]string) string
}

// maxDetail limits the characters that a message takes from a warning.
const maxDetail = 400

func (s Site) newMessage(state State, code warning.Code, severity warning.Severity, now time.Time) Message {
	return Message{State: state, Code: code, Severity: severity, Lanes: []string{}, Site: s.ID, Time: now.UTC().Truncate(time.Second), ID: rand.Text()}
}

// message tells that a trouble has begun or ended at some of a cause's places.
func (s Site) message(change State, code warning.Code, c *cause, places []*place, now time.Time) Message {
	slices.SortFunc(places, func(a, b *place) int { return s.CompareNames(a.Lane, b.Lane) })
	m := s.newMessage(change, code, warning.Degraded, now)
	example, began, ended := places[0], places[0].FirstSeen, places[0].LastSeen
	for _, p := range places {
		if p.Lane == "" {
			m.Hub = true
		} else {
			m.Lanes = append(m.Lanes, p.Lane)
		}
		if m.Severity != warning.Critical && (p.Severity == warning.Critical || p.Told == warning.Critical) {
			m.Severity, example = warning.Critical, p
		}
		if p.FirstSeen.Before(began) {
			began = p.FirstSeen
		}
		if p.LastSeen.After(ended) {
			ended = p.LastSeen
		}
	}
	var others []*place
	for _, p := range c.Places {
		if p.Told != "" && !slices.Contains(places, p) {
			others = append(others, p)
		}
	}
	// The text has the time, because a message may wait for hours while the internet is down.
	const clock = "Mon 15:04 MST"
	text := fmt.Sprintf("%s at %s", c.Title, s.describePlaces(places))
	if change == Resolved {
		text = fmt.Sprintf("Resolved: %s, ended %s.", text, ended.In(s.Zone).Format(clock))
	} else {
		label := map[warning.Severity]string{warning.Critical: "Critical", warning.Degraded: "Warning"}[m.Severity]
		text = fmt.Sprintf("%s: %s, since %s.", label, text, began.In(s.Zone).Format(clock))
	}
	if len(others) > 0 {
		text += " It goes on at " + s.describePlaces(others) + "."
	}
	if change == Firing {
		if len(places) > 1 && example.Lane != "" {
			text += " Lane " + example.Lane + ":"
		}
		text += " " + example.Detail
	}
	m.Text = s.signed(text)
	return m
}

func (s Site) describePlaces(places []*place) string {
	var lanes, parts []string
	for _, p := range places {
		if p.Lane == "" {
			parts = append(parts, "the hub")
		} else {
			lanes = append(lanes, p.Lane)
		}
	}
	if len(lanes) > 0 {
		parts = append(parts, s.DescribeLanes(lanes))
	}
	return strings.Join(parts, " and ")
}

// signed names the venue before a text, and makes the whole safe for a chat.
func (s Site) signed(text string) string {
	return plainText("FanCash at " + cmp.Or(s.Name, s.ID) + ". " + text)
}

func shorten(text string, limit int) string {
	if runes := []rune(text); len(runes) > limit {
		return string(runes[:limit]) + "…"
	}
	return text
}

// plainText keeps a chat service from finding a mention, a link or markup in a text. Slack and Teams share
// no escape but the three HTML entities, so other marks become their full-width forms, which look alike.
func plainText(text string) string {
	const (
		toFullWidth    = '＊' - '*'
		zeroWidthSpace = "\u200b"
	)
	var plain strings.Builder
	runes := []rune(" " + text + " ")
	isWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	for i := 1; i < len(runes)-1; i++ {
		switch before, r, after := runes[i-1], runes[i], runes[i+1]; {
		case r == '&':
			plain.WriteString("&amp;")
		case r == '<':
			plain.WriteString("&lt;")
		case r == '>':
			plain.WriteString("&gt;")
		case strings.ContainsRune("*~`[]\\|@", r), r == '_' && (!isWord(before) || !isWord(after)):
			plain.WriteRune(r + toFullWidth)
		case r == '.' && unicode.IsLetter(after), r == ':' && after != ' ' && !unicode.IsDigit(after): // an address or an emoji's name
			plain.WriteString(string(r) + zeroWidthSpace)
		case !unicode.IsPrint(r):
			plain.WriteByte(' ')
		default:
			plain.WriteRune(r)
		}
	}
	return plain.String()
}

package scanner

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/scanner/internal/qr"
)

// play runs a script such as "A*30 AB -*40" at 30 frames a second. A and B are
// wanted codes, a is A refreshed, p is a poster, ? is something unread, - is an empty view
// and ~ is a minute with no frames. It returns the scans, with ! for a crowd.
func play(script string) string {
	p := presence{wanted: func(text string) bool { return text != "p" }, same: strings.ToUpper}
	now := time.Unix(0, 0)
	var got strings.Builder
	for step := range strings.FieldsSeq(script) {
		shown, times, _ := strings.Cut(step, "*")
		count := 1
		_, _ = fmt.Sscan(times, &count)
		var view qr.View
		for _, c := range shown {
			switch c {
			case '-':
			case '~':
				now = now.Add(time.Minute)
			case '?':
				view.Unread = true
			default:
				view.Codes = append(view.Codes, qr.Code{Text: string(c)})
			}
		}
		for range count {
			now = now.Add(frameTime)
			for _, scan := range p.observe(view, now) {
				got.WriteString(scan.Text)
				if scan.Crowded {
					got.WriteString("!")
				}
			}
		}
	}
	return got.String()
}

func TestEachAppearanceCountsOnce(t *testing.T) {
	for _, c := range []struct{ name, script, want string }{
		{"a lingering phone", "A*3000", "A"},
		{"a phone that leaves and returns", "A -*35 A", "AA"},
		{"a code that is refreshed in view", "A*9 a*90", "A"},
		{"a code that is refreshed out of view", "A -*35 a", "Aa"},
		{"a code that is refreshed in a crowd", "AB*9 aB*9 a*30", "!a"},
		{"a phone hidden for a moment", "A -*25 A -*25 A", "A"},
		{"a phone that is long unreadable", "A ?*900 A", "A"},
		{"a phone that is barely visible", "A -*20 ? -*20 ? -*20 A", "A"},
		{"a view that is never clear", "A ?*3700 A", "AA"},
		{"a gap in the frames", "A ~ ~ A", "A"},
		{"a phone and its reflection", "AA*5", "A"},
		{"one phone straight after another", "A*5 B*30", "AB"},
		{"two phones", "AB*100", "!"},
		{"two phones, then one", "AB*10 B*30", "!B"},
		{"two phones, one unread for a moment", "AB A?*10 AB", "!"},
		{"two phones that read in turn", "A B A B A B A", "A!"},
		{"two phones that leave together", "AB*10 -*60", "!"},
		{"two phones, twice", "AB -*60 AB", "!!"},
		{"the next customer beside the last", "A*9 AB*9 B*30", "A!B"},
		{"the next customer steps back", "A*9 AB*9 A*90", "A!"},
		{"a ticket", "p*100 -*35 p*100", "pp"},
		{"a poster beside a phone", "pA*10 p*100", "A"},
		{"a poster that a phone covers", "p*10 A*100 p*100", "pA"},
		{"a poster that a phone uncovers", "A*10 p*100", "A"},
	} {
		if got := play(c.script); got != c.want {
			t.Errorf("%s: %q gave %q, want %q", c.name, c.script, got, c.want)
		}
	}
}

func TestEndlessNewCodesDoNotPushOutALingeringPhone(t *testing.T) {
	p := presence{wanted: looksLikeFanCash, same: strings.ToUpper}
	scans := 0
	for i := range 10 * maxSightings {
		view := qr.View{Codes: []qr.Code{{Text: alice}, {Text: fmt.Sprint(i)}}, Unread: true}
		scans += len(p.observe(view, time.Unix(int64(i), 0)))
	}
	if scans != 1 || len(p.sightings) > maxSightings {
		t.Errorf("%d scans, %d codes remembered", scans, len(p.sightings))
	}
}

func TestOnePhoneReadByBothDevicesCountsOnce(t *testing.T) {
	var e repeatFilter
	now := time.Unix(0, 0)
	for i, step := range []struct {
		after   time.Duration
		scan    Scan
		repeats bool
	}{
		{0, Scan{Text: alice, Source: FromCamera}, false},
		{time.Second, Scan{Text: "]Q1" + alice, Source: FromSerial}, true},
		{time.Second, Scan{Text: "]Q1" + alice, Source: FromSerial}, true},
		{time.Second, Scan{Text: "]Q1" + alice, Source: FromSerial}, true},
		{repeatWindow, Scan{Text: "]Q1" + alice, Source: FromSerial}, false},
		{0, Scan{Text: "]Q1" + bob, Source: FromSerial}, false},
		{0, Scan{Text: bob, Source: FromCamera}, true},
		{1500 * time.Millisecond, Scan{Text: bob, Source: FromCamera}, false},
		{time.Second, Scan{Text: strings.ToUpper(bob), Source: FromSerial}, true},
	} {
		now = now.Add(step.after)
		if got := e.record(step.scan, strings.ToUpper(step.scan.Text), now); got != step.repeats {
			t.Errorf("step %d: repeats = %v", i, got)
		}
	}
}

func TestACodeThatStaysInViewIsRepeatedTwiceASecond(t *testing.T) {
	p := presence{wanted: func(text string) bool { return text != "p" }, same: strings.ToUpper}
	now, repeats := time.Unix(0, 0), ""
	for frame := range 150 {
		var view qr.View
		if frame < 70 {
			view.Codes = []qr.Code{{Text: "A"}, {Text: "p"}}
		}
		now = now.Add(frameTime)
		p.observe(view, now)
		for _, scan := range p.takeRepeats(now) {
			repeats += scan.Text
		}
	}
	if repeats != "AAAAA" { // four while it is in view for 2.3 s, and one for its last reads
		t.Errorf("the repeats are %q", repeats)
	}
}

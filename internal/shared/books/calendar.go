package books

import (
	"os"
	"strings"
	"time"
)

const wholeDay = 24 * time.Hour

// Calendar divides time into business days. Its private methods represent a
// date, or a reading of the shop's clock, as a time in UTC with the same digits.
type Calendar struct {
	Zone     *time.Location
	DayStart time.Duration // the reading of the clock at which a day starts
}

// Day names the business day of an instant, as in "2026-03-31".
func (c Calendar) Day(t time.Time) string { return c.day(t).Format(time.DateOnly) }

// Bounds are the start of an instant's business day and of the next.
func (c Calendar) Bounds(t time.Time) (start, end time.Time) {
	day := c.day(t)
	return c.start(day), c.start(day.Add(wholeDay))
}

// day returns the date of t's business day. It compares t with the starts of
// days, because the clock may be set back across a start when summer time ends.
func (c Calendar) day(t time.Time) time.Time {
	_, offset := t.In(c.Zone).Zone()
	day := t.UTC().Add(time.Duration(offset)*time.Second - c.DayStart).Truncate(wholeDay)
	for !t.Before(c.start(day.Add(wholeDay))) {
		day = day.Add(wholeDay)
	}
	return day
}

func (c Calendar) start(day time.Time) time.Time { return c.firstInstant(day.Add(c.DayStart)) }

// firstInstant returns when the clock first shows a reading, or jumps past it.
// time.Date does not define its result for a repeated or a skipped reading.
func (c Calendar) firstInstant(reading time.Time) time.Time {
	for t := reading.Add(-wholeDay).In(c.Zone); ; {
		_, offset := t.Zone()
		_, change := t.ZoneBounds()
		at := reading.Add(-time.Duration(offset) * time.Second)
		switch {
		case at.Before(t):
			return t
		case change.IsZero() || at.Before(change) || !change.After(t):
			return at.In(c.Zone)
		}
		t = change
	}
}

// forJSON returns t on the shop's clock, or zero if JSON cannot represent its year.
func (c Calendar) forJSON(t time.Time) time.Time {
	t = t.In(c.Zone)
	if t.Year() < 0 || t.Year() > 9999 {
		return time.Time{}
	}
	return t
}

// ZoneName is the IANA name of a time zone, which a browser needs to show the
// shop's time. Go calls the machine's own zone "Local", so that is looked up.
func ZoneName(zone *time.Location) string {
	name := zone.String()
	if name == "Local" {
		name = "/etc/localtime"
	}
	if !strings.HasPrefix(name, "/") {
		return name
	}
	if target, err := os.Readlink(name); err == nil {
		name = target
	}
	if _, iana, found := strings.Cut(name, "zoneinfo/"); found {
		return iana
	}
	return time.Now().In(zone).Format("-07:00")
}

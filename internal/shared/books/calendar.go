package books

import (
	"os"
	"strings"
	"time"
)

const wholeDay = 24 * time.Hour

// Calendar divides time into business days. Inside it a day, and a reading of
// the shop's clock, are times in UTC with those figures.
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

// day goes by the days' starts and not by the clock, which may go back across one.
func (c Calendar) day(t time.Time) time.Time {
	_, offset := t.In(c.Zone).Zone()
	day := t.UTC().Add(time.Duration(offset)*time.Second - c.DayStart).Truncate(wholeDay)
	for !t.Before(c.start(day.Add(wholeDay))) {
		day = day.Add(wholeDay)
	}
	return day
}

func (c Calendar) start(day time.Time) time.Time { return c.first(day.Add(c.DayStart)) }

// first is the first instant at which the clock shows a reading, or jumps past
// it. time.Date leaves both cases open.
func (c Calendar) first(reading time.Time) time.Time {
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

// showable is an instant on the shop's clock, or zero if JSON cannot hold its year.
func (c Calendar) showable(t time.Time) time.Time {
	if t = t.In(c.Zone); t.Year() < 0 || t.Year() > 9999 {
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

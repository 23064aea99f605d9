package books

import (
	"cmp"
	"regexp"
	"strings"
	"time"
)

// period parses a date, or the two ends of a period. An end that is a date
// includes that whole day. An end that is only a time of day lies on the business
// day of date if that is given, else on the day of the other end, else on today.
func (c Calendar) period(date, from, to string, now time.Time) (start, end time.Time, err error) {
	if strings.EqualFold(date, "all") {
		date = ""
	}
	today := c.day(now)
	defaultDay, isDay := parseDay(cmp.Or(date, "today"), today)
	if !isDay {
		return start, end, badSelection("A date is written year-month-day, as in 2026-03-31, or today or yesterday.")
	}
	if date == "" {
		if other, err := c.parseEnd(to, today, today, false); err == nil && !other.IsZero() {
			defaultDay = c.day(other)
		}
	}
	if start, err = c.parseEnd(cmp.Or(from, date), today, defaultDay, false); err != nil {
		return start, end, err
	}
	if date == "" && from != "" {
		defaultDay = c.day(start)
	}
	if end, err = c.parseEnd(cmp.Or(to, date), today, defaultDay, true); err != nil {
		return start, end, err
	}
	if !end.IsZero() && !start.Before(end) {
		return start, end, badSelection("The first day is after the last, or the first time is not before the last. " +
			"Swap from and to, or give each time its date.")
	}
	return start, end, nil
}

// typedTime accepts a space for an offset's plus sign, because a URL's query decodes + as a space.
var typedTime = regexp.MustCompile(`(?i)^(?:(\S+?)[T ] *)?(\d\d?:\d\d)(:\d\d(?:\.\d{1,9})?)?(Z| ?[-+ ]\d\d:\d\d)?$`)

// parseEnd parses one end of a period. A time without a date lies on defaultDay.
func (c Calendar) parseEnd(text string, today, defaultDay time.Time, isLast bool) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	if day, ok := parseDay(text, today); ok && isLast {
		return c.start(day.AddDate(0, 0, 1)), nil
	} else if ok {
		return c.start(day), nil
	}
	mistake := badSelection("A date is written year-month-day, as in 2026-03-31, or today or yesterday. " +
		"A time is written as in 2026-03-31T18:30, 2026-03-31T18:30:00-04:00 or 18:30.")
	parts := typedTime.FindStringSubmatch(text)
	if parts == nil {
		return time.Time{}, mistake
	}
	date, offset := parts[1], strings.ToUpper(strings.TrimSpace(parts[4]))
	clock, err := time.Parse(time.TimeOnly, parts[2]+cmp.Or(parts[3], ":00"))
	day, isDay := parseDay(cmp.Or(date, defaultDay.Format(time.DateOnly)), today)
	if err != nil || !isDay {
		return time.Time{}, mistake
	}
	sinceMidnight := clock.Sub(clock.Truncate(wholeDay))
	wall := day.Add(sinceMidnight)
	// Only a date in figures names a day of the calendar rather than a business day.
	if !strings.Contains(date, "-") && (sinceMidnight < c.DayStart || isLast && sinceMidnight == c.DayStart) {
		wall = wall.AddDate(0, 0, 1)
	}
	if offset == "" {
		return c.firstInstant(wall), nil
	}
	if !strings.ContainsAny(offset, "Z+-") {
		offset = "+" + offset
	}
	exact, err := time.Parse(time.RFC3339, wall.Format("2006-01-02T15:04:05.999999999")+offset)
	if err != nil {
		return time.Time{}, mistake
	}
	return exact, nil
}

func parseDay(text string, today time.Time) (day time.Time, ok bool) {
	switch strings.ToLower(text) {
	case "today":
		return today, true
	case "yesterday":
		return today.AddDate(0, 0, -1), true
	}
	day, err := time.Parse(time.DateOnly, text)
	return day, err == nil
}

package books

import (
	"net/url"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func calendarOf(t *testing.T, zone string, dayStart time.Duration) Calendar {
	t.Helper()
	location, err := time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	return Calendar{location, dayStart}
}

func at(text string) time.Time {
	t, err := time.Parse(time.RFC3339, text)
	if err != nil {
		panic(err)
	}
	return t
}

func TestEveryInstantLiesInExactlyOneBusinessDayWhateverTheClocksDo(t *testing.T) {
	// Havana and Santiago change at midnight, Lord Howe by half an hour, and Apia skipped a day.
	for zone, year := range map[string]int{
		"America/New_York": 2040, "America/Havana": 2026, "America/Santiago": 2026, "Australia/Lord_Howe": 2026, "Pacific/Apia": 2011,
	} {
		for _, dayStart := range []time.Duration{0, 90 * time.Minute, 150 * time.Minute, 4 * time.Hour, 23*time.Hour + 30*time.Minute} {
			c := calendarOf(t, zone, dayStart)
			start, end := c.Bounds(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC))
			for range 370 {
				day := c.Day(start)
				for _, inside := range []time.Time{start.Add(min(45*time.Minute, end.Sub(start)/2)), end.Add(-time.Nanosecond)} {
					if s, e := c.Bounds(inside); !s.Equal(start) || !e.Equal(end) || c.Day(inside) != day {
						t.Fatalf("%s from %v: %v lies in %v to %v, and not in %s", zone, dayStart, inside, s, e, day)
					}
				}
				last := end
				start, end = c.Bounds(end)
				if !start.Equal(last) || c.Day(start) <= day {
					t.Fatalf("%s from %v: %s ends at %v, and %s starts at %v", zone, dayStart, day, last, c.Day(start), start)
				}
			}
		}
	}
}

func TestAPeriodIsGivenInBusinessDaysOrInTimes(t *testing.T) {
	c, now := calendarOf(t, "America/New_York", 4*time.Hour), at("2026-11-01T01:46:00-05:00")
	for query, want := range map[string]string{
		"":                                    "",
		"date=all":                            "",
		"date=today":                          "10-31 04:00 -04 11-01 04:00 -05",
		"date=Yesterday":                      "10-30 04:00 -04 10-31 04:00 -04",
		"from=2026-03-07&to=2026-03-08":       "03-07 04:00 -05 03-09 04:00 -04",
		"from=2026-10-31T18:30":               "10-31 18:30 -04",
		"from=2026-11-01+1:30:00":             "11-01 01:30 -04",
		"from=2026-11-01T01:30:00-05:00":      "11-01 01:30 -05",
		"from=2026-11-01T06:30:00.5Z":         "11-01 01:30 -05",
		"from=2026-11-01T07:30:00+01:00":      "11-01 01:30 -05",
		"from=2026-03-08T02:30":               "03-08 03:00 -04",
		"from=22:00&to=02:00":                 "10-31 22:00 -04 11-01 02:00 -05",
		"from=22:00&to=04:00":                 "10-31 22:00 -04 11-01 04:00 -05",
		"from=yesterday+22:00&to=02:00":       "10-30 22:00 -04 10-31 02:00 -04",
		"from=22:00&to=2026-06-02T02:00":      "06-01 22:00 -04 06-02 02:00 -04",
		"date=2026-06-01&from=01:00":          "06-02 01:00 -04 06-02 04:00 -04",
		"from=2026-06-01T23:00&to=2026-06-01": "06-01 23:00 -04 06-02 04:00 -04",
	} {
		params, _ := url.ParseQuery(query)
		sel, err := ParseSelection(params, c, now)
		var got []string
		for _, end := range []time.Time{sel.From, sel.To} {
			if !end.IsZero() {
				got = append(got, end.In(c.Zone).Format("01-02 15:04 -07"))
			}
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s gives %v, %v; want %s", query, got, err, want)
		}
	}
}

func TestABadSelectionIsRefusedWithItsRemedy(t *testing.T) {
	for query, want := range map[string]string{
		"date=31.03.2026":               "year-month-day",
		"date=2026-02-30":               "year-month-day",
		"from=25:00":                    "18:30",
		"to=2026-03-31T18":              "18:30",
		"from=2026-04-01&to=2026-03-31": "Swap",
		"from=22:00&to=02:00":           "give each time its date",
		"outcome=paid":                  "approved",
		"needs_attention=maybe":         "true",
		"q=" + strings.Repeat("é", 201): "200 characters",
		"cashier=%ff":                   "UTF-8",
	} {
		params, _ := url.ParseQuery(query)
		if _, err := ParseSelection(params, Calendar{Zone: time.UTC}, time.Now()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v", query, err)
		}
	}
}

package tills_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/kiosk/tills"
)

func TestAnOriginIsStoredAsABrowserSendsIt(t *testing.T) {
	for typed, want := range map[string]string{
		"HTTPS://Till.Example.com:443/": "https://till.example.com",
		" http://localhost:03000":       "http://localhost:3000", //nolint:gocritic // a pasted origin may have a space
		"http://127.0.0.1:443":          "http://127.0.0.1:443",
		"http://[0:0::1]:80":            "http://[::1]",
	} {
		if till, _, err := tills.New("A", typed, false, time.Now()); err != nil || till.Origin != want {
			t.Errorf("%q gave %q, %v; want %q", typed, till.Origin, err, want)
		}
	}
}

func TestABadNameOrOriginIsRefusedWithItsCause(t *testing.T) {
	for _, c := range []struct{ name, origin, says string }{
		{" ", "", "1 to 40"},
		{strings.Repeat("é", 41), "", "1 to 40"},
		{"A (2)", "", "brackets"},
		{"A\x1fB", "", "printable"},
		{"A", "*", "not an http"},
		{"A", "null", "not an http"},
		{"A", "localhost:3000", "not an http"},
		{"A", "file:///till.html", "not an http"},
		{"A", "https://till.example.com/checkout", "more than"},
		{"A", "https://user@till.example.com", "more than"},
		{"A", "https://till.example.com?", "more than"},
		{"A", "https://*.example.com", "wildcard"},
		{"A", "https://café.example", "xn--"},
		{"A", "https://till.example.com:65536", "port"},
		{"A", "https://" + strings.Repeat("a", 250), "255"},
	} {
		if _, _, err := tills.New(c.name, c.origin, false, time.Now()); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%q at %q gave %v; want %q", c.name, c.origin, err, c.says)
		}
	}
}

func TestALaneHasAtMostFiftyTills(t *testing.T) {
	var list tills.List
	for i := range 51 {
		till, _, err := tills.New(strconv.Itoa(i), "", false, time.Now())
		if err != nil {
			t.Fatal(err)
		}
		list, err = list.With(till)
		if (err != nil) != (i == 50) {
			t.Fatalf("till %d gave %v", i+1, err)
		}
	}
}

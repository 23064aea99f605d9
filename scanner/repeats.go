package scanner

import (
	"strings"
	"sync"
	"time"
)

// repeatWindow is how long a text must go unread before it counts as a new scan. It is needed
// because a barcode scanner cannot tell when the phone has gone.
const repeatWindow = 2 * time.Second

// repeatFilter detects a second report of one appearance of a code. That happens when a
// barcode scanner keeps reading the same phone, or when both devices read it.
type repeatFilter struct {
	mu    sync.Mutex
	last  Scan
	owner string // Options.Same of last.Text
	at    time.Time
}

// record remembers scan, and reports whether it repeats the scan before it.
func (e *repeatFilter) record(scan Scan, owner string, now time.Time) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	previous, same, recent := e.last, owner == e.owner, now.Sub(e.at) < repeatWindow
	e.last, e.owner, e.at = scan, owner, now
	switch {
	case !recent:
		return false
	case scan.Source == FromSerial && previous.Source == FromSerial:
		return same
	// A barcode scanner may put a prefix before the text.
	case scan.Source == FromSerial:
		return same || strings.HasSuffix(scan.Text, strings.TrimSpace(previous.Text))
	case previous.Source == FromSerial:
		return same || strings.HasSuffix(previous.Text, strings.TrimSpace(scan.Text))
	default:
		return false
	}
}

package scanner

import (
	"strings"
	"sync"
	"time"
)

// echoWindow is how long a text must have gone unread to count again on a
// device that cannot tell us that the phone has left.
const echoWindow = 2 * time.Second

// echoes spots a second report of one appearance: from a barcode scanner that
// keeps reading a lingering phone, or from both devices at once.
type echoes struct {
	mu     sync.Mutex
	last   Scan
	holder string // of last
	at     time.Time
}

func (e *echoes) repeats(scan Scan, holder string, now time.Time) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	previous, same, recent := e.last, holder == e.holder, now.Sub(e.at) < echoWindow
	e.last, e.holder, e.at = scan, holder, now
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

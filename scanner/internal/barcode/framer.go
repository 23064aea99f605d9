package barcode

import (
	"bytes"
	"time"
)

const (
	// maxScan is above the 7,089 characters of the largest QR code. A longer
	// scan is cut to this length, and the rest dropped up to the next pause.
	maxScan = 8192
	// pause is the silence that ends a scan with no terminator.
	pause = 100 * time.Millisecond
	// pauseInObject replaces pause inside a JSON object, where more bytes are expected.
	pauseInObject = 500 * time.Millisecond
)

// framer cuts a stream of bytes into scans. CR, LF and Tab end a scan, except
// inside a JSON object, where they are white space.
type framer struct {
	jsonTracker
	text  []byte
	quiet time.Duration
}

func (f *framer) write(data []byte) (scans []string) {
	f.quiet = 0
	for _, b := range data {
		switch {
		case len(f.text) == maxScan:
			return scans
		case f.depth == 0 && (b == '\r' || b == '\n' || b == '\t'):
			scans = append(scans, f.flush()...)
		default:
			f.text = append(f.text, b)
			f.track(b)
		}
	}
	return scans
}

// recordSilence records that nothing came for d.
func (f *framer) recordSilence(d time.Duration) []string {
	f.quiet += d
	if f.quiet < pause || f.depth > 0 && f.quiet < pauseInObject {
		return nil
	}
	return f.flush()
}

func (f *framer) flush() []string {
	text := f.text
	*f = framer{}
	if len(bytes.Trim(text, " \x00")) == 0 {
		return nil
	}
	return []string{string(text)}
}

// jsonTracker tracks just enough of JSON to know whether an object is open.
type jsonTracker struct {
	depth    int // of braces
	inString bool
	escaped  bool
}

func (j *jsonTracker) track(b byte) {
	switch {
	case j.escaped:
		j.escaped = false
	case j.inString:
		j.escaped, j.inString = b == '\\', b != '"'
	case b == '{':
		j.depth++
	case b == '}' && j.depth > 0:
		j.depth--
	case b == '"' && j.depth > 0:
		j.inString = true
	}
}

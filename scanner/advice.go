package scanner

import (
	"image"
	"math"
	"time"

	"fancash-kiosk/scanner/internal/imager"
)

// Advice tells the customer what to change when a code is seen but cannot be read.
type Advice string

// The advice for whoever holds the phone.
const (
	Closer    Advice = "closer"
	Farther   Advice = "farther"
	HoldStill Advice = "hold_still"
)

const (
	// adviseAfter delays the first advice, so that the exposure can settle and most phones are
	// read without any.
	adviseAfter = 500 * time.Millisecond
	// adviceStays is how long advice is shown at least, so that the customer can read it.
	adviceStays = time.Second
	// quietAfterRead is how long no advice is given after a read, while the customer takes the
	// phone away.
	quietAfterRead = 3 * time.Second
)

// adviser lets each frame vote for a piece of advice, so that the advice does not flicker.
type adviser struct {
	advice                    Advice
	votes                     map[Advice]int // since the advice was last decided
	decidedAt, seenAt, readAt time.Time
	previous                  *imager.Code // in the frame before
}

func (a *adviser) observe(img *image.Gray, code *imager.Code, now time.Time) Advice {
	previous := a.previous
	a.previous = code
	if code != nil && code.Read {
		a.readAt = now
	}
	if now.Sub(a.seenAt) > adviceStays || now.Sub(a.readAt) < quietAfterRead {
		a.advice, a.votes, a.decidedAt = "", nil, now
	}
	if code == nil || now.Sub(a.readAt) < quietAfterRead {
		return a.advice
	}
	a.seenAt = now
	if a.votes == nil {
		a.votes = map[Advice]int{}
	}
	a.votes[adviceFor(img, code, previous)]++
	if waited := now.Sub(a.decidedAt); waited >= adviceStays || a.advice == "" && waited >= adviseAfter {
		for _, advice := range []Advice{HoldStill, Closer, Farther} {
			if a.votes[advice] > a.votes[a.advice] {
				a.advice = advice
			}
		}
		a.votes, a.decidedAt = nil, now
	}
	return a.advice
}

// adviceFor picks the likeliest cause of an unread code, among those that the customer can
// fix.
func adviceFor(img *image.Gray, code, previous *imager.Code) Advice {
	const (
		minModule = 2.5 // pixels
		// A code that fills this share of the frame is close to the camera. If it is also
		// blurred, it is too close.
		largeShare = 0.5
		blurred    = 0.45
	)
	quality, large := imager.Measure(img, code), code.Side() > largeShare*float64(min(img.Rect.Dx(), img.Rect.Dy()))
	moved := 0.0
	if previous != nil {
		by := code.Bounds().Min.Sub(previous.Bounds().Min)
		moved = math.Hypot(float64(by.X), float64(by.Y)) / code.Module
	}
	switch {
	case !code.Bounds().In(img.Rect):
		return Farther
	case code.Module < minModule:
		return Closer
	case moved > 2 || quality.Smeared() || quality.Sharpest > blurred:
		return HoldStill
	case large:
		return Farther
	default:
		return Closer
	}
}

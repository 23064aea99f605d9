package scanner

import (
	"image"
	"math"
	"time"

	"fancash-kiosk/scanner/internal/imager"
)

// Advice is what would make a code readable that is seen but not read.
type Advice string

// The advice for whoever holds the phone.
const (
	Closer    Advice = "closer"
	Farther   Advice = "farther"
	HoldStill Advice = "hold_still"
)

const (
	// adviseAfter lets most phones be read, and the exposure settle, before anyone is told anything.
	adviseAfter = 500 * time.Millisecond
	// adviceStays is the time to read a piece of advice.
	adviceStays = time.Second
	// quietAfterRead spares a customer who is taking the phone away.
	quietAfterRead = 3 * time.Second
)

// adviser gives steady advice from unsteady frames.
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
	a.votes[judge(img, code, previous)]++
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

// judge names the likeliest cause of an unread code that its holder can mend.
func judge(img *image.Gray, code, previous *imager.Code) Advice {
	const (
		leastModule = 2.5 // pixels
		// A code that takes this share of the frame is close, and if it is blurred, too close.
		largeShare = 0.5
		blurred    = 0.45
	)
	look, large := imager.Measure(img, code), code.Side() > largeShare*float64(min(img.Rect.Dx(), img.Rect.Dy()))
	moved := 0.0
	if previous != nil {
		by := code.Bounds().Min.Sub(previous.Bounds().Min)
		moved = math.Hypot(float64(by.X), float64(by.Y)) / code.Module
	}
	switch {
	case !code.Bounds().In(img.Rect):
		return Farther
	case code.Module < leastModule:
		return Closer
	case moved > 2 || look.Smeared() || look.Sharpest > blurred:
		return HoldStill
	case large:
		return Farther
	default:
		return Closer
	}
}

package qr

import "fancash-kiosk/scanner/internal/qr/vector"

// The work that a tracker may spend on frames that show no code, for a frame of up to
// framePixels. For scale, a glance at a plain counter costs about 100,000, a glance at knitwear
// 400,000 and a search of it 3,000,000.
const (
	// glanceAllowance is for each frame. After a glance that cost more, frames are skipped.
	glanceAllowance = 280_000
	// mostSkipped keeps the wait for the next glance at 67 ms or less.
	mostSkipped = 2
	// searchAllowance is for each frame too. A search that cost more is a debt, which the
	// following frames pay off.
	searchAllowance = 100_000
)

// credit is the debt below which a search is still made. A better sign of a code gets more
// credit, so that cloth which has used up the credit of a weak sign does not delay a phone.
type credit float64

const (
	noSign     credit = 0
	weakSign   credit = 12_000_000
	strongSign credit = 36_000_000
)

// pacer limits the average work on a scene that keeps changing and holds no code, whatever the
// scene is made of. Work that finds a code is never charged.
type pacer struct {
	scale      float64 // of the allowances, for a large frame
	toSkip     int     // frames
	searchDebt float64
}

// startFrame pays one frame's allowances, and reports whether the frame may have a glance.
func (p *pacer) startFrame() bool {
	p.searchDebt = max(0, p.searchDebt-searchAllowance)
	p.toSkip--
	return p.toSkip < 0
}

func (p *pacer) maySearch(c credit) bool { return p.searchDebt <= float64(c) }

func (p *pacer) chargeGlance(work vector.Budget) {
	p.toSkip = min(int(float64(work)/p.scale/glanceAllowance), mostSkipped)
}

func (p *pacer) chargeSearch(work vector.Budget) { p.searchDebt += float64(work) / p.scale }

func (p *pacer) cancelDebt() { p.searchDebt = 0 }

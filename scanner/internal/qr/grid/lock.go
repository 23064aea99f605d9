package grid

import (
	"math"
	"math/cmplx"

	"fancash-kiosk/scanner/internal/qr/geom"
)

// LockToEdges anchors the grid to the edges between data modules, working outward from the
// finder patterns. Whatever the data is, its edges fall on module boundaries, so their phase
// shows the grid's offset, up to half a module. This follows a curved or creased code, and a
// code whose patterns are damaged.
func (g *Grid) LockToEdges() {
	const mostAcross = 12 // sites, since the cost grows with the cube of their number
	closest := 3.5        // modules between sites
	if g.surface == Creased {
		closest = 2.5
	}
	across := min(int(float64(g.size)/closest), mostAcross)
	span := min(g.size/across+2, 10)
	apart := float64(g.size-span+2) / float64(across-1)
	g.sites = g.sites[:0]
	for i := range across * across {
		// On a corner between modules, so that edges are expected at phase 0.
		at := func(n int) float64 { return math.Round(float64(span)/2 - 1 + float64(n)*apart) }
		g.sites = append(g.sites, site{at: geom.Pt(at(i%across), at(i/across))})
	}
	g.addPatternSites()
	g.orderSites()
	for _, s := range g.sites {
		if s.marks != nil {
			g.findPattern(s)
		} else {
			g.lockOn(s.at, span)
		}
	}
}

// lockOn measures the phase of the edges in a square of span modules.
func (g *Grid) lockOn(at geom.Point, span int) {
	const (
		perModule      = 4
		leastCoherence = 0.08
	)
	if g.budget.Spent() {
		return
	}
	g.spendOnAnchor()
	axes := g.warp.axes(at)
	if !g.plane.Contains(axes.Origin) {
		return
	}
	side := span * perModule
	patch := g.samplePatch(axes, side, perModule)
	g.budget.Spend(side * side)

	// The step from sample i to the next lies (i+1)/perModule - span/2 modules from the site.
	var across, down edgePhase
	lead := 1 + span%2*perModule/2
	for y := range side - 1 {
		row, below := patch[y*side:][:side], patch[(y+1)*side:][:side]
		for x := range side - 1 {
			across.add((x+lead)%perModule, row[x+1]-row[x])
			down.add((y+lead)%perModule, below[x]-row[x])
		}
	}
	dx, coherenceX := across.offset()
	dy, coherenceY := down.offset()
	coherence := min(coherenceX, coherenceY)
	if coherence < leastCoherence {
		return
	}
	noise := 0.03 + 0.025/coherence
	if offset := geom.Pt(dx, dy); offset.MaxNorm() < 3*(g.warp.uncertainty(at)+noise) {
		g.warp.addAnchor(geom.Match{Module: at, Pixel: axes.At(offset)}, noise)
	}
}

// edgePhase sums the energy of edges by the quarter of a module in which they
// fall. Rising and falling edges are kept apart, since bloom moves them opposite ways.
type edgePhase [2][4]float32

func (e *edgePhase) add(quarter int, step float32) {
	e[math.Float32bits(step)>>31][quarter&3] += step * step
}

// offset returns where the edges are, in modules from where they were
// expected, and from 0 to 1 how much they agree.
func (e *edgePhase) offset() (modules, coherence float64) {
	var phasors [2]complex128
	for i, q := range e {
		phasors[i] = complex(float64(q[0]-q[2]), float64(q[1]-q[3])) / complex(float64(q[0]+q[1]+q[2]+q[3])+1, 0)
	}
	rising, falling := cmplx.Abs(phasors[0]), cmplx.Abs(phasors[1])
	if rising*falling == 0 {
		return 0, 0
	}
	between := phasors[0]/complex(rising, 0) + phasors[1]/complex(falling, 0)
	return cmplx.Phase(between) / (2 * math.Pi), math.Sqrt(rising * falling * cmplx.Abs(between) / 2)
}

package grid

import (
	"math"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/symbol"
)

// Align anchors the grid to each alignment pattern that it can find, and to what remains of
// any finder pattern that was not seen.
func (g *Grid) Align() {
	g.sites = g.sites[:0]
	g.addPatternSites()
	g.orderSites()
	for _, s := range g.sites {
		g.findPattern(s)
	}
}

func (g *Grid) addPatternSites() {
	for _, centre := range symbol.LayoutOf(g.guess.Version).Alignments {
		g.sites = append(g.sites, site{at: middle(centre), marks: symbol.Alignment})
	}
	for i, centre := range symbol.FinderCentres(g.guess.Version) {
		if !g.guess.Seen[i] {
			g.sites = append(g.sites, site{at: middle(centre), marks: symbol.Finder})
		}
	}
}

// findPattern searches for the site's pattern by correlation, and anchors the grid there. The
// less certain the warp is at the site, the wider the search.
func (g *Grid) findPattern(s site) {
	const (
		perModule  = 3
		widest     = 5     // modules of search, each way
		leastMatch = 0.55  // correlation
		goodMatch  = 0.85  // below this, the place is trusted less
		remoteness = 0.015 // correlation forfeited at one standard deviation from the prediction
		noise      = 0.08  // modules
	)
	if g.budget.Spent() {
		return
	}
	g.spendOnAnchor()
	uncertainty := g.warp.uncertainty(s.at) + 0.2
	axes := g.warp.axes(s.at)
	if !g.plane.Contains(axes.Origin) {
		return
	}
	search := int(min(3*uncertainty, widest)*perModule) + 1
	centre := search + 1 - s.marks[0].X*perModule
	side := 2*centre + 1
	patch := g.samplePatch(axes, side, perModule)
	// One place more each way, for the parabola about the best.
	reach := (search + 1) * (side + 1)
	g.matches.setPattern(s.marks, g.sign, perModule, perModule*side)
	g.matches.compute(patch, centre*(side+1)-reach, 2*reach+1)
	compare := func(dx, dy int) correlation { return g.matches.at(reach + dy*side + dx) }

	g.budget.Spend(4 * search * search * len(s.marks) / 3)
	bestX, bestY, best := 0, 0, math.Inf(-1)
	for dy := -search; dy <= search; dy++ {
		for dx := -search; dx <= search; dx++ {
			// Data can mimic the pattern, so a distant match has to be a better one.
			remote := float64(dx*dx+dy*dy) / (perModule * perModule * uncertainty * uncertainty)
			c := compare(dx, dy)
			if score := c.value() - remoteness*remote; score > best {
				bestX, bestY, best = dx, dy, score
			}
		}
	}
	if best < leastMatch {
		return
	}

	// The correlation is flat on top for a sharp pattern, but the covariance peaks at its middle.
	strength := func(dx, dy int) float64 {
		c := compare(dx, dy)
		return c.product - c.ink*c.grey/c.n
	}
	peak := strength(bestX, bestY)
	offset := geom.Pt(
		float64(bestX)+vertex(strength(bestX-1, bestY), peak, strength(bestX+1, bestY)),
		float64(bestY)+vertex(strength(bestX, bestY-1), peak, strength(bestX, bestY+1)))
	g.warp.addAnchor(geom.Match{Module: s.at, Pixel: axes.At(offset.Mul(1.0 / perModule))}, noise+max(0, goodMatch-best))
}

// vertex returns where the parabola through three evenly spaced values peaks, from -1 to 1.
func vertex(before, at, after float64) float64 {
	curvature := 2*at - before - after
	if curvature <= 0 {
		return 0
	}
	return min(max((after-before)/(2*curvature), -1), 1)
}

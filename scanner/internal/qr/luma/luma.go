// Package luma holds a grey picture at several scales, and samples it between pixels.
package luma

import (
	"image"

	"fancash-kiosk/scanner/internal/qr/geom"
	"fancash-kiosk/scanner/internal/qr/vector"
)

// smallestSide is the side of the smallest QR code at one pixel a module.
const smallestSide = 21

// Plane is the picture, or a part of it, at one scale.
type Plane struct {
	vector.Picture
	// Origin is where in the picture this plane's top left corner is.
	Origin geom.Point
	// Scale is this plane's pixels for each of the picture's.
	Scale float64
}

// Bounds returns the plane's own rectangle.
func (p *Plane) Bounds() image.Rectangle { return image.Rect(0, 0, p.Width, p.Height) }

// Row returns the pixels of row y.
func (p *Plane) Row(y int) []uint8 { return p.Pix[y*p.Stride:][:p.Width] }

// Pixel returns where a point of the full-size picture is in this plane.
func (p *Plane) Pixel(at geom.Point) geom.Point { return at.Sub(p.Origin).Mul(p.Scale) }

// Point is the inverse of Pixel.
func (p *Plane) Point(pixel geom.Point) geom.Point { return pixel.Mul(1 / p.Scale).Add(p.Origin) }

// Contains reports whether a point of the full-size picture is within this plane.
func (p *Plane) Contains(at geom.Point) bool {
	at = p.Pixel(at)
	return at.X >= 0 && at.Y >= 0 && at.X <= float64(p.Width) && at.Y <= float64(p.Height)
}

// Points interpolates the grey at each (us[i], vs[i]) of axes, which lie in the
// full-size picture. Beyond the edge, the edge's pixels continue.
func (p *Plane) Points(greys, us, vs []float32, axes geom.Axes) {
	origin, u, v := p.Pixel(axes.Origin), axes.U.Mul(p.Scale), axes.V.Mul(p.Scale)
	p.Sample(greys, us, vs, vector.Affine{
		X: float32(origin.X - 0.5), UX: float32(u.X), VX: float32(v.X),
		Y: float32(origin.Y - 0.5), UY: float32(u.Y), VY: float32(v.Y),
	})
}

// LongestLine is the most samples that Line takes.
const LongestLine = 512

var indices = func() (ramp [LongestLine]float32) {
	for i := range ramp {
		ramp[i] = float32(i)
	}
	return ramp
}()

// Line fills greys with samples that start at from and are step apart.
func (p *Plane) Line(greys []float32, from, step geom.Point) {
	p.Points(greys, indices[:], indices[:], geom.Axes{Origin: from, U: step})
}

// Pyramid is a picture and its successive halvings. A code is read from the
// plane in which its modules are a few pixels wide, where noise, print
// texture and a screen's own pixels have been averaged away.
type Pyramid struct {
	// Planes starts with the picture itself. It is empty if that is too small to hold a code.
	Planes []Plane
	store  []uint8
}

// Load builds the pyramid of img, whose pixels it borrows until Release.
// The pyramid's origin is img's top left corner.
func (p *Pyramid) Load(img *image.Gray) {
	p.LoadPlane(Plane{Picture: vector.Picture{Pix: img.Pix, Width: img.Rect.Dx(), Height: img.Rect.Dy(), Stride: img.Stride}, Scale: 1})
}

// LoadPlane is Load for a part of a picture.
func (p *Pyramid) LoadPlane(plane Plane) {
	p.Planes = p.Planes[:0]
	if min(plane.Width, plane.Height) < smallestSide {
		return
	}
	if need := plane.Width * plane.Height / 3; len(p.store) < need {
		p.store = make([]uint8, need)
	}
	p.Planes = append(p.Planes, plane)
	for free := p.store; min(plane.Width, plane.Height) >= 2*smallestSide; {
		half := Plane{
			Picture: vector.Picture{Pix: free, Width: plane.Width / 2, Height: plane.Height / 2, Stride: plane.Width / 2},
			Origin:  plane.Origin, Scale: plane.Scale / 2,
		}
		for y := range half.Height {
			vector.Halve(half.Row(y), plane.Row(2*y), plane.Row(2*y+1))
		}
		p.Planes = append(p.Planes, half)
		plane, free = half, free[half.Width*half.Height:]
	}
}

// Release lets go of the borrowed picture.
func (p *Pyramid) Release() {
	clear(p.Planes)
	p.Planes = p.Planes[:0]
}

// For returns the smallest plane in which a module of that many pixels is still resolved.
func (p *Pyramid) For(module float64) *Plane {
	const resolved = 3 // pixels a module
	i := 0
	for i+1 < len(p.Planes) && module*p.Planes[i+1].Scale >= resolved {
		i++
	}
	return &p.Planes[i]
}

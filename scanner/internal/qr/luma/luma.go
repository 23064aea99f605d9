// Package luma holds a grey picture at several scales, and samples it between pixels.
package luma

import (
	"encoding/binary"
	"image"

	"fancash-kiosk/scanner/internal/qr/geom"
)

// smallestSide is the side of the smallest QR code at one pixel a module.
const smallestSide = 21

// Plane is the picture at one scale.
type Plane struct {
	Pix           []uint8
	Width, Height int
	Stride        int
	// Scale is this plane's size over the picture's.
	Scale float64
}

// Bounds returns the plane's own rectangle.
func (p *Plane) Bounds() image.Rectangle { return image.Rect(0, 0, p.Width, p.Height) }

// Row returns the pixels of row y.
func (p *Plane) Row(y int) []uint8 { return p.Pix[y*p.Stride:][:p.Width] }

// At interpolates the grey at a point of the full-size picture. Beyond the
// edge, the edge's pixels continue.
func (p *Plane) At(at geom.Point) float32 {
	return p.fixed(int(at.X*p.Scale*one)-one/2, int(at.Y*p.Scale*one)-one/2)
}

// Line fills greys with samples that start at from and are step apart.
func (p *Plane) Line(greys []float32, from, step geom.Point) {
	x, y := int(from.X*p.Scale*one)-one/2, int(from.Y*p.Scale*one)-one/2
	dx, dy := int(step.X*p.Scale*one), int(step.Y*p.Scale*one)
	for i := range greys {
		greys[i] = p.fixed(x, y)
		x, y = x+dx, y+dy
	}
}

// Positions are fixed-point, with room for a JPEG's 65,535 pixels in 32 bits.
const (
	fractionBits = 11
	one          = 1 << fractionBits
)

func (p *Plane) fixed(x, y int) float32 {
	x = min(max(x, 0), (p.Width-1)*one-1)
	y = min(max(y, 0), (p.Height-1)*one-1)
	fx, fy := x&(one-1), y&(one-1)
	i := y>>fractionBits*p.Stride + x>>fractionBits
	a, b, c, d := int(p.Pix[i]), int(p.Pix[i+1]), int(p.Pix[i+p.Stride]), int(p.Pix[i+p.Stride+1])
	top, bottom := a*one+(b-a)*fx, c*one+(d-c)*fx
	return float32(top*one+(bottom-top)*fy) * (1.0 / (one * one))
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
	plane := Plane{Pix: img.Pix, Width: img.Rect.Dx(), Height: img.Rect.Dy(), Stride: img.Stride, Scale: 1}
	p.Planes = p.Planes[:0]
	if min(plane.Width, plane.Height) < smallestSide {
		return
	}
	if need := plane.Width * plane.Height / 3; len(p.store) < need {
		p.store = make([]uint8, need)
	}
	p.Planes = append(p.Planes, plane)
	for free := p.store; min(plane.Width, plane.Height) >= 2*smallestSide; {
		half := Plane{Pix: free, Width: plane.Width / 2, Height: plane.Height / 2, Stride: plane.Width / 2, Scale: plane.Scale / 2}
		for y := range half.Height {
			halve(half.Row(y), plane.Row(2*y), plane.Row(2*y+1))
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

// halve averages squares of four pixels, four squares to a machine word.
func halve(out, upper, lower []uint8) {
	const evenBytes, rounding = 0x00ff00ff00ff00ff, 0x0002000200020002
	for len(out) >= 4 && len(upper) >= 8 && len(lower) >= 8 {
		a, b := binary.LittleEndian.Uint64(upper), binary.LittleEndian.Uint64(lower)
		means := (a&evenBytes + a>>8&evenBytes + b&evenBytes + b>>8&evenBytes + rounding) >> 2 & evenBytes
		means = (means | means>>8) & 0x0000ffff0000ffff
		binary.LittleEndian.PutUint32(out, uint32(means|means>>16))
		out, upper, lower = out[4:], upper[8:], lower[8:]
	}
	for x := range out {
		out[x] = uint8((int(upper[2*x]) + int(upper[2*x+1]) + int(lower[2*x]) + int(lower[2*x+1]) + 2) / 4)
	}
}

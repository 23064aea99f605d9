package vector

import "math"

// Picture is grey pixels, at least two each way.
type Picture struct {
	Pix                   []uint8
	Width, Height, Stride int
}

// Affine maps (u, v) to the pixel (X + u*UX + v*VX, Y + u*UY + v*VY), where whole numbers are pixels' centres.
type Affine struct{ X, UX, VX, Y, UY, VY float32 }

// sampling is what the assembly needs to know.
type sampling struct {
	Affine
	lastX, lastY float32
	stride       int32
}

// Sample interpolates the grey at each point (us[i], vs[i]). Beyond the edge, the edge's pixels continue.
func (p *Picture) Sample(greys, us, vs []float32, place Affine) {
	us, vs = us[:len(greys)], vs[:len(greys)]
	_, _ = p.Pix[(p.Height-2)*p.Stride+p.Width-2], p.Pix[(p.Height-1)*p.Stride+p.Width-1]
	s := sampling{place, justUnder(p.Width - 1), justUnder(p.Height - 1), int32(p.Stride)}
	if !accelerated || len(greys) < Width || min(p.Width, p.Height, p.Stride) < 2 || len(p.Pix) > math.MaxInt32 {
		sampleGo(greys, us, vs, p.Pix, &s)
		return
	}
	sampleAsm(&greys[0], &us[0], &vs[0], &p.Pix[0], &s, len(greys)/Width)
	if last := len(greys) - Width; last%Width != 0 {
		sampleAsm(&greys[last], &us[last], &vs[last], &p.Pix[0], &s, 1)
	}
}

func justUnder(n int) float32 { return math.Float32frombits(math.Float32bits(float32(n)) - 1) }

func sampleGo(greys, us, vs []float32, pix []uint8, s *sampling) {
	within := func(v, last float32) float32 {
		switch {
		case v > last:
			return last
		case v > 0:
			return v
		}
		return 0 // NaN too
	}
	stride := int(s.stride)
	for i := range greys {
		x := within(s.X+float32(us[i]*s.UX)+float32(vs[i]*s.VX), s.lastX)
		y := within(s.Y+float32(us[i]*s.UY)+float32(vs[i]*s.VY), s.lastY)
		column, row := int(x), int(y)
		fx, fy, at := x-float32(column), y-float32(row), row*stride+column
		a, b, c, d := float32(pix[at]), float32(pix[at+1]), float32(pix[at+stride]), float32(pix[at+stride+1])
		top, bottom := a+float32((b-a)*fx), c+float32((d-c)*fx)
		greys[i] = top + float32((bottom-top)*fy)
	}
}

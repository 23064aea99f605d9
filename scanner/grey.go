package scanner

import (
	"image"
	"image/draw"
)

// toGrey converts a picture of any colour model to greyscale.
func toGrey(img image.Image) *image.Gray {
	switch img := img.(type) {
	case *image.Gray:
		return img
	case *image.YCbCr:
		return &image.Gray{Pix: img.Y, Stride: img.YStride, Rect: img.Rect}
	}
	// One row at a time, because draw is quick only into RGBA.
	bounds := img.Bounds()
	grey := image.NewGray(bounds)
	row := image.NewRGBA(image.Rect(0, 0, bounds.Dx(), 1))
	backdrop := backgroundFor(img)
	for y := range bounds.Dy() {
		draw.Draw(row, row.Rect, img, bounds.Min.Add(image.Pt(0, y)), draw.Src)
		for x := range bounds.Dx() {
			p := row.Pix[4*x:][:4]
			shown := lumaOf(uint32(p[0]), uint32(p[1]), uint32(p[2])) + backdrop*uint32(0xff-p[3])/0xff
			grey.Pix[y*grey.Stride+x] = uint8(min(shown, 0xff))
		}
	}
	return grey
}

// backgroundFor picks the grey to put behind transparent pixels. It is white, unless all
// opaque pixels are light, as in a code exported for a dark page.
func backgroundFor(img image.Image) uint32 {
	const samplesPerSide = 251 // prime, so that the samples do not line up with the modules
	bounds := img.Bounds()
	inked := false
	for i := range samplesPerSide * samplesPerSide {
		r, g, b, a := img.At(bounds.Min.X+i%samplesPerSide*bounds.Dx()/samplesPerSide,
			bounds.Min.Y+i/samplesPerSide*bounds.Dy()/samplesPerSide).RGBA()
		if a < 0x8000 {
			continue
		}
		if lumaOf(r, g, b) < a/2 {
			return 0xff
		}
		inked = true
	}
	if inked {
		return 0
	}
	return 0xff
}

// lumaOf weighs the channels as JPEG does (ITU-R BT.601).
func lumaOf(r, g, b uint32) uint32 { return (299*r + 587*g + 114*b + 500) / 1000 }

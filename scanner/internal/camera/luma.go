package camera

import (
	"image"
	"image/draw"
	"slices"
)

// maxFramePixels bounds a frame from any driver. Replayed photographs are the
// largest.
const maxFramePixels = 64_000_000

// copyLuma makes dst a grey copy of src, with its origin at zero and its rows
// packed. It reuses dst's memory.
func copyLuma(dst *image.Gray, src image.Image) {
	bounds := src.Bounds()
	width, height := bounds.Dx(), bounds.Dy()
	dst.Pix = slices.Grow(dst.Pix[:0], width*height)[:width*height]
	dst.Stride, dst.Rect = width, image.Rect(0, 0, width, height)

	var plane []byte
	var stride int
	switch src := src.(type) {
	case *image.Gray:
		plane, stride = src.Pix, src.Stride
	case *image.YCbCr:
		plane, stride = src.Y, src.YStride
	default:
		draw.Draw(dst, dst.Rect, src, bounds.Min, draw.Src)
		return
	}
	for y := range height {
		copy(dst.Pix[y*width:(y+1)*width], plane[y*stride:])
	}
}

package scanner

import (
	"image"
	"slices"
)

const (
	// previewShortSide leaves less than a pixel for each module of any code that is large
	// enough to hold a FanCash assertion.
	previewShortSide = 54
	// previewMaxLongSide bounds the picture of a very narrow frame.
	previewMaxLongSide = 4 * previewShortSide
	// closingRadius is half the width of the dark marks that are erased. It covers four
	// modules of the coarsest code, when that code fills the frame.
	closingRadius = 5
)

// previewOf returns a small copy of frame that shows where a phone is, but in which no QR code
// can be read. It keeps outlines sharp, which a strong enough blur would not.
func previewOf(frame *image.Gray) *image.Gray {
	small := shrinkForPreview(frame)
	// A morphological closing: grow what is bright, then shrink it back.
	for _, pick := range []func([]byte) byte{slices.Max[[]byte], slices.Min[[]byte]} {
		small = filterAndTranspose(filterAndTranspose(small, pick), pick)
	}
	return small
}

// shrinkForPreview averages whole areas, so that no fine detail aliases through.
func shrinkForPreview(frame *image.Gray) *image.Gray {
	w, h := frame.Rect.Dx(), frame.Rect.Dy()
	short := max(min(w, h), previewShortSide)
	small := image.NewGray(image.Rect(0, 0, min(w*previewShortSide/short, previewMaxLongSide), min(h*previewShortSide/short, previewMaxLongSide)))
	cols, rows := small.Rect.Dx(), small.Rect.Dy()
	for row := range rows {
		top, bottom := row*h/rows, (row+1)*h/rows
		for col := range cols {
			left, right := col*w/cols, (col+1)*w/cols
			sum := 0
			for y := top; y < bottom; y++ {
				for _, v := range frame.Pix[y*frame.Stride+left : y*frame.Stride+right] {
					sum += int(v)
				}
			}
			small.Pix[row*cols+col] = byte(sum / ((bottom - top) * (right - left)))
		}
	}
	return small
}

// filterAndTranspose filters along rows and transposes the result. Applied twice, it filters
// over a square and leaves the picture upright.
func filterAndTranspose(src *image.Gray, pick func([]byte) byte) *image.Gray {
	w, h := src.Rect.Dx(), src.Rect.Dy()
	dst := image.NewGray(image.Rect(0, 0, h, w))
	for y := range h {
		row := src.Pix[y*w : (y+1)*w]
		for x := range w {
			dst.Pix[x*h+y] = pick(row[max(x-closingRadius, 0):min(x+closingRadius+1, w)])
		}
	}
	return dst
}

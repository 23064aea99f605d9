package camera

import (
	"fmt"
	"image"
	"image/color"

	"fancash-kiosk/scanner/internal/mjpeg"
)

// jpegImage is a frame that is still compressed. It is decoded straight into the reader's
// buffer, and not at all if the frame is skipped.
type jpegImage struct {
	decoder *mjpeg.Decoder
	data    []byte
	bounds  image.Rectangle // as the driver gave them; empty if only the frame itself tells
	decoded *image.Gray     // only for At
	// explain, if not nil, gives a damaged frame's error another remedy than a camera's.
	explain func(error) error
}

func (j *jpegImage) ColorModel() color.Model { return color.GrayModel }
func (j *jpegImage) Bounds() image.Rectangle { return j.bounds }

func (j *jpegImage) At(x, y int) color.Color {
	if j.decoded == nil {
		j.decoded = new(image.Gray)
		_ = j.decode(j.decoded) // At cannot return an error
	}
	return j.decoded.At(x, y)
}

func (j *jpegImage) decode(dst *image.Gray) error {
	switch err := j.decoder.Decode(dst, j.data); {
	case err == nil:
		return nil
	case j.explain != nil:
		return j.explain(err)
	default:
		return fmt.Errorf("damaged frame: %w", err)
	}
}

package mjpeg

import (
	"bytes"
	"image"
	"image/draw"
	"image/jpeg"
	"slices"
	"sync"

	mediaframe "github.com/pion/mediadevices/pkg/frame"
)

// standardTables are those of the standard's annex K, which a frame may leave
// out. They are the ones that image/jpeg writes.
var standardTables = sync.OnceValue(func() [2][4]*table {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil)
	d := new(Decoder)
	for marker, body, rest, err := nextSegment(file.Bytes()); err == nil; marker, body, rest, err = nextSegment(rest) {
		if marker == huffmanTables {
			_ = d.readHuffman(body)
		}
	}
	return d.huffman
})

// decodeProgressive uses mediadevices' decoder. The USB video class does not allow progressive
// frames, so they need only work, and may be slow.
func decodeProgressive(dst *image.Gray, frame []byte) error {
	// Check the size again, because that decoder, which is built on image/jpeg, may find a different header than Decode did.
	size, err := jpeg.DecodeConfig(bytes.NewReader(frame))
	if err != nil || size.Width < 1 || size.Height < 1 || size.Width > MaxPixels/size.Height {
		return errHeader
	}
	decoder, err := mediaframe.NewDecoder(mediaframe.FormatMJPEG)
	if err != nil {
		return err
	}
	img, release, err := decoder.Decode(slices.Concat(frame, []byte{0xff, endOfImage}), size.Width, size.Height)
	if err != nil {
		return err
	}
	defer release()
	if colour, ok := img.(*image.YCbCr); ok {
		*dst = image.Gray{Pix: append(dst.Pix[:0], colour.Y...), Stride: colour.YStride, Rect: colour.Rect}
		return nil
	}
	pixels := size.Width * size.Height
	*dst = image.Gray{Pix: slices.Grow(dst.Pix[:0], pixels)[:pixels], Stride: size.Width, Rect: img.Bounds()}
	draw.Draw(dst, dst.Rect, img, image.Point{}, draw.Src)
	return nil
}

package camera

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"slices"
)

// maxFramePixels bounds a frame from any driver. Replayed photographs are the
// largest.
const maxFramePixels = 64_000_000

// packing says where a format's first plane keeps each pixel's brightness.
type packing struct {
	fourcc string
	bytes  int // per pixel; 0 if the format is compressed
	shift  int // position of the brightness's top eight bits in a little-endian pixel
}

// packings has an entry for each of cameraspec.Formats. In RGB formats, green is used as the
// brightness.
var packings = map[string]packing{
	"YUYV": {"YUYV", 2, 0}, "YVYU": {"YVYU", 2, 0}, "UYVY": {"UYVY", 2, 8}, "VYUY": {"VYUY", 2, 8},
	"GREY": {"GREY", 1, 0}, "I420": {"YU12", 1, 0}, "YV12": {"YV12", 1, 0}, "422P": {"422P", 1, 0},
	"NV12": {"NV12", 1, 0}, "NV21": {"NV21", 1, 0}, "NV16": {"NV16", 1, 0}, "NV61": {"NV61", 1, 0},
	"NV24": {"NV24", 1, 0}, "NV42": {"NV42", 1, 0},
	"Y10": {"Y10 ", 2, 2}, "Y12": {"Y12 ", 2, 4}, "Y16": {"Y16 ", 2, 8},
	"RGB3": {"RGB3", 3, 8}, "BGR3": {"BGR3", 3, 8}, "XR24": {"XR24", 4, 8},
	"MJPEG": {"MJPG", 0, 0}, "JPEG": {"JPEG", 0, 0},
}

// packedImage is a frame that is still in the driver's buffer. Its brightness is copied once,
// and its colour is not copied.
type packedImage struct {
	packing
	pix                   []byte
	width, height, stride int
}

func (p *packedImage) ColorModel() color.Model { return color.GrayModel }
func (p *packedImage) Bounds() image.Rectangle { return image.Rect(0, 0, p.width, p.height) }

func (p *packedImage) At(x, y int) color.Color {
	var grey [1]byte
	if image.Pt(x, y).In(p.Bounds()) {
		p.unpack(grey[:], p.pix[y*p.stride+x*p.bytes:])
	}
	return color.Gray{Y: grey[0]}
}

func (p *packedImage) check() error {
	if need := (p.height-1)*p.stride + p.width*p.bytes; len(p.pix) < need {
		return fmt.Errorf("a frame has %d bytes of %d", len(p.pix), need)
	}
	return nil
}

// unpack fills a row of greys.
func (p packing) unpack(greys, row []byte) {
	switch shift := uint(p.shift) & 15; p.bytes {
	case 1:
		copy(greys, row)
	case 2:
		four := func(pixels []byte) uint64 {
			w := binary.LittleEndian.Uint64(pixels) >> shift & 0x00ff00ff00ff00ff
			w = (w | w>>8) & 0x0000ffff0000ffff
			return uint64(uint32(w | w>>16))
		}
		for ; len(greys) >= 8 && len(row) >= 16; greys, row = greys[8:], row[16:] {
			binary.LittleEndian.PutUint64(greys, four(row)|four(row[8:])<<32)
		}
		for x := range greys {
			greys[x] = byte(binary.LittleEndian.Uint16(row[2*x:]) >> shift)
		}
	default:
		for x := range greys {
			greys[x] = row[x*p.bytes+p.shift/8]
		}
	}
}

// asPacked returns the brightness plane of an image, or false if the image has no such plane.
func asPacked(img image.Image) (packedImage, bool) {
	p := packedImage{packing: packing{bytes: 1}, width: img.Bounds().Dx(), height: img.Bounds().Dy()}
	switch img := img.(type) {
	case *packedImage:
		p = *img
	case *image.Gray:
		p.pix, p.stride = img.Pix, img.Stride
	case *image.YCbCr:
		p.pix, p.stride = img.Y, img.YStride
	default:
		return p, false
	}
	return p, true
}

// copyLuma makes dst a grey copy of src, with its origin at zero. It reuses dst's memory.
func copyLuma(dst *image.Gray, src image.Image) error {
	if compressed, ok := src.(*jpegImage); ok {
		return compressed.decode(dst)
	}
	from, ok := asPacked(src)
	width, height := from.width, from.height
	dst.Pix = slices.Grow(dst.Pix[:0], width*height)[:width*height]
	dst.Stride, dst.Rect = width, image.Rect(0, 0, width, height)
	if !ok {
		draw.Draw(dst, dst.Rect, src, src.Bounds().Min, draw.Src)
		return nil
	}
	for y := range height {
		from.unpack(dst.Pix[y*width:(y+1)*width], from.pix[y*from.stride:])
	}
	return nil
}

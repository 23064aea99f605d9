package v4l2test

import (
	"bytes"
	"image"
	"image/jpeg"
	"strings"
)

// pixels spells out a pixel of each format's first plane, from the kernel's
// tables: Y is the grey, 1 to 4 are the bytes of the grey widened to 10 and 12
// bits, and a dot is colour or a low byte.
var pixels = map[string]string{
	"YUYV": "Y.", "YVYU": "Y.", "UYVY": ".Y", "VYUY": ".Y", "Y16 ": ".Y", "Y10 ": "12", "Y12 ": "34",
	"RGB3": "YYY", "BGR3": "YYY", "XR24": "YYY.", "MJPG": "", "JPEG": "",
}

func pixelOf(fourcc string) string {
	if pixel, ok := pixels[fourcc]; ok {
		return pixel
	}
	return "Y"
}

func pixelBytes(fourcc string) int { return len(pixelOf(fourcc)) }

// Pack returns the frame that shows picture in its top left corner, on white.
//
//go:norace
func (s Shot) Pack(picture *image.Gray) []byte {
	colour := image.NewYCbCr(image.Rect(0, 0, s.Width, s.Height), image.YCbCrSubsampleRatio422)
	colour.Y, colour.Cb = bytes.Repeat([]byte{255}, len(colour.Y)), bytes.Repeat([]byte{128}, len(colour.Cb))
	colour.Cr = colour.Cb
	for y := range min(s.Height, picture.Rect.Dy()) {
		copy(colour.Y[y*s.Width:][:s.Width], picture.Pix[y*picture.Stride:][:picture.Rect.Dx()])
	}
	pixel := pixelOf(s.FourCC)
	if pixel == "" {
		var file bytes.Buffer
		_ = jpeg.Encode(&file, colour, &jpeg.Options{Quality: 85})
		return file.Bytes()
	}
	frame := bytes.Repeat([]byte{128}, s.Stride*s.Height)
	for i, part := range []byte(pixel) {
		shift, ok := map[byte]int{'Y': 8, '1': 6, '2': 14, '3': 4, '4': 12}[part]
		for y := 0; ok && y < s.Height; y++ {
			for x, grey := range colour.Y[y*s.Width:][:s.Width] {
				frame[y*s.Stride+x*len(pixel)+i] = byte(int(grey) << 8 >> shift)
			}
		}
	}
	if strings.HasPrefix(s.FourCC, "NV") || s.FourCC == "YU12" || s.FourCC == "YV12" {
		frame = append(frame, bytes.Repeat([]byte{128}, len(frame)/2)...)
	}
	return frame
}

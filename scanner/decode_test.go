package scanner

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
)

const decodeText = `{"balance":"10.000000","assertion":"a.b.c"}`

var decodeArea = image.Rect(0, 0, 150, 150)

// paintCode draws the code for decodeText over the given part of img.
func paintCode(t *testing.T, img draw.Image, area image.Rectangle, ink, ground color.Color) image.Image {
	t.Helper()
	code, err := qrcode.NewQRCodeWriter().Encode(decodeText, gozxing.BarcodeFormat_QR_CODE, area.Dx(), area.Dy(), nil)
	if err != nil {
		t.Fatal(err)
	}
	for y := range area.Dy() {
		for x := range area.Dx() {
			colour := ground
			if code.Get(x, y) {
				colour = ink
			}
			img.Set(area.Min.X+x, area.Min.Y+y, colour)
		}
	}
	return img
}

func savedAsPNG(t *testing.T, img image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func savedAsJPEG(t *testing.T, img image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, nil); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestDecodeImageReadsPicturesAsPhonesSaveThem(t *testing.T) {
	navy, cream, clearBlack := color.NRGBA{0, 0, 90, 255}, color.NRGBA{255, 240, 200, 255}, color.NRGBA{}
	paint := func(img draw.Image, ink, ground color.Color) image.Image {
		return paintCode(t, img, decodeArea, ink, ground)
	}
	for name, file := range map[string][]byte{
		"colour JPEG":              savedAsJPEG(t, paint(image.NewRGBA(decodeArea), navy, cream)),
		"colour PNG":               savedAsPNG(t, paint(image.NewRGBA(decodeArea), navy, cream)),
		"black on transparent":     savedAsPNG(t, paint(image.NewNRGBA(decodeArea), color.Black, clearBlack)),
		"white on transparent":     savedAsPNG(t, paint(image.NewNRGBA(decodeArea), color.White, clearBlack)),
		"transparent on white":     savedAsPNG(t, paint(image.NewNRGBA(decodeArea), clearBlack, color.White)),
		"palette with transparent": savedAsPNG(t, paint(image.NewPaletted(decodeArea, color.Palette{clearBlack, navy}), navy, clearBlack)),
		"16-bit grey":              savedAsPNG(t, paint(image.NewGray16(decodeArea), navy, cream)),
		"16-bit with transparent":  savedAsPNG(t, paint(image.NewNRGBA64(decodeArea), navy, clearBlack)),
	} {
		decoded, err := DecodeImage(bytes.NewReader(file))
		if err != nil || !slices.Equal(decoded.Texts, []string{decodeText}) {
			t.Errorf("%s: read %q, %v", name, decoded.Texts, err)
		}
	}
}

func TestDecodeImageFindsASmallCodeInTwelveMegapixels(t *testing.T) {
	if testing.Short() {
		t.Skip("long; it runs without -short")
	}
	large := paintCode(t, image.NewGray(image.Rect(0, 0, 4032, 3024)), image.Rect(3600, 2600, 3900, 2900), color.Gray{Y: 10}, color.Gray{Y: 240})
	decoded, err := DecodeImage(bytes.NewReader(savedAsPNG(t, large)))
	if err != nil || !slices.Equal(decoded.Texts, []string{decodeText}) {
		t.Errorf("read %q, %v", decoded.Texts, err)
	}
}

func TestDecodeImageRefusesAHugePictureBeforeAllocatingForIt(t *testing.T) {
	// The header chunk's name, then its width and height, and at last its checksum.
	const name, width, height, checksum = 12, 16, 20, 29
	file := savedAsPNG(t, image.NewGray(image.Rect(0, 0, 1, 1)))
	binary.BigEndian.PutUint32(file[width:], 20_000)
	binary.BigEndian.PutUint32(file[height:], 20_000)
	binary.BigEndian.PutUint32(file[checksum:], crc32.ChecksumIEEE(file[name:checksum]))

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := DecodeImage(bytes.NewReader(file))
	runtime.ReadMemStats(&after)
	if err == nil || !strings.Contains(err.Error(), "20000x20000, and the limit is 52 megapixels") {
		t.Errorf("error is %v", err)
	}
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 100<<20 {
		t.Errorf("%d bytes were allocated", taken)
	}
}

func TestDecodeImageSaysWhatIsWrongWithAFile(t *testing.T) {
	whole := savedAsPNG(t, paintCode(t, image.NewGray(decodeArea), decodeArea, color.Black, color.White))
	for file, want := range map[string]string{
		"":                           "not a JPEG or PNG",
		"\x00\x00\x00\x18ftypheic":   "not a JPEG or PNG",
		string(whole[:len(whole)/2]): "read image",
	} {
		if _, err := DecodeImage(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.12q: error is %v, want %q", file, err, want)
		}
	}
}

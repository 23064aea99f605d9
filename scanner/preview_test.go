package scanner

import (
	"image"
	"image/color"
	"strings"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
	"golang.org/x/image/draw"

	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/scanner/internal/qr"
)

func enlarge(img *image.Gray, times int, scaler draw.Scaler) *image.Gray {
	large := image.NewGray(image.Rectangle{Max: img.Rect.Max.Mul(times)})
	scaler.Scale(large, large.Rect, img, img.Rect, draw.Src, nil)
	return large
}

func readable(img *image.Gray) bool {
	for _, try := range []*image.Gray{img, enlarge(img, 4, draw.NearestNeighbor), enlarge(img, 4, draw.CatmullRom)} {
		if len(qr.NewReader().Read(try)) > 0 {
			return true
		}
	}
	return false
}

// filling returns a frame that text's code fills, but for a margin in modules.
func filling(t *testing.T, text string, margin int) *image.Gray {
	t.Helper()
	code, err := qrcode.NewQRCodeWriter().Encode(text, gozxing.BarcodeFormat_QR_CODE, 0, 0,
		map[gozxing.EncodeHintType]any{gozxing.EncodeHintType_MARGIN: margin})
	if err != nil {
		t.Fatal(err)
	}
	modules := image.NewGray(code.Bounds())
	draw.Draw(modules, modules.Rect, code, image.Point{}, draw.Src)
	frame := image.NewGray(image.Rect(0, 0, 384, 216))
	draw.Draw(frame, frame.Rect, image.White, image.Point{}, draw.Src)
	draw.NearestNeighbor.Scale(frame, image.Rect(84, 0, 300, 216), modules, modules.Rect, draw.Src, nil)
	return frame
}

func TestPreviewOfACodeThatFillsTheFrameCannotBeRead(t *testing.T) {
	if !readable(shrinkForPreview(filling(t, "1", 3))) {
		t.Fatal("the coarsest code should survive shrinking alone, or this test shows nothing")
	}
	texts, margins := []string{"1", strings.Repeat("x", 30), strings.Repeat("x", 100), phone.Payload(1)}, []int{3, 2, 1, 0}
	if testing.Short() {
		texts, margins = texts[:1], margins[:1]
	}
	for _, text := range texts {
		for _, margin := range margins {
			frame := filling(t, text, margin)
			for _, polarity := range []string{"dark on light", "light on dark"} {
				if readable(previewOf(frame)) {
					t.Errorf("read %d bytes, %s, with a margin of %d", len(text), polarity, margin)
				}
				for i := range frame.Pix {
					frame.Pix[i] = ^frame.Pix[i]
				}
			}
		}
	}
}

func TestPreviewKeepsThePhonesPlaceAndOutline(t *testing.T) {
	frame := image.NewGray(image.Rect(0, 0, 960, 540))
	draw.Draw(frame, image.Rect(200, 100, 400, 450), image.NewUniform(color.Gray{Y: 200}), image.Point{}, draw.Src)
	small := previewOf(frame)
	if small.Rect != image.Rect(0, 0, 96, 54) {
		t.Fatalf("size = %v", small.Rect)
	}
	for y := range 54 {
		for x := range 96 {
			if lit := small.GrayAt(x, y).Y > 100; lit != image.Pt(x, y).In(image.Rect(20, 10, 40, 45)) {
				t.Fatalf("lit = %v at %d,%d", lit, x, y)
			}
		}
	}
}

func TestOddFramesGiveSmallPreviews(t *testing.T) {
	for _, size := range []image.Point{{1, 1}, {5000, 2}, {53, 900}, {55, 55}} {
		if got := previewOf(image.NewGray(image.Rectangle{Max: size})).Rect; got.Empty() || got.Dx()*got.Dy() > previewShortSide*previewMaxLongSide {
			t.Errorf("%v gave %v", size, got)
		}
	}
}

package camera

import (
	"image"
	"image/color"
	"slices"
	"testing"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

func TestFrameIsCopiedOutOfTheDriversBuffer(t *testing.T) {
	planar := image.NewYCbCr(image.Rect(0, 0, 4, 4), image.YCbCrSubsampleRatio420)
	planar.Y[2*4+2] = 200
	colour := image.NewRGBA(image.Rect(1, 1, 3, 3))
	colour.Set(2, 2, color.Gray{Y: 200})
	var picture image.Image
	source := Source{StandIn: Simulated(func() image.Image { return picture })}
	stream, err := source.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	for _, picture = range []image.Image{planar.SubImage(colour.Rect), colour} {
		var got image.Gray
		_, err := stream.Read(&got)
		clear(planar.Y)
		if err != nil || got.Rect != image.Rect(0, 0, 2, 2) || !slices.Equal(got.Pix, []byte{0, 0, 0, 200}) {
			t.Errorf("%T: got %v, %v", picture, got, err)
		}
	}
	picture = new(image.Gray)
	if _, err := stream.Read(new(image.Gray)); err == nil {
		t.Error("an empty frame was accepted")
	}
}

func TestEveryFormatGivesItsGreysWhateverTheStride(t *testing.T) {
	picture := image.NewGray(image.Rect(0, 0, 22, 6))
	for i := range picture.Pix {
		picture.Pix[i] = byte(7*(i%22) + 20*(i/22))
	}
	for _, format := range cameraspec.Formats {
		for _, padding := range []int{0, 10} {
			onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
				m.Plug("video0", &v4l2test.Camera{
					Modes: []v4l2test.Mode{{FourCC: packings[format].fourcc, Width: 22, Height: 6}}, Padding: padding,
					Frame: func(s v4l2test.Shot) []byte { return s.Pack(picture) },
				})
				slack := 0
				if packings[format].bytes == 0 {
					slack = 6
				}
				_, got := firstFrame(t, source)
				var greys []byte
				for y := range got.Rect.Dy() {
					greys = append(greys, got.Pix[y*got.Stride:][:got.Rect.Dx()]...)
				}
				if !slices.EqualFunc(greys, picture.Pix, func(a, b byte) bool { return max(a, b)-min(a, b) <= byte(slack) }) {
					t.Errorf("%s with %d bytes of padding gives %v", format, padding, greys)
				}
			})
		}
	}
}

func TestSecondCloseDoesNotReachTheDriver(t *testing.T) {
	onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
		closes, cam := 0, m.Plug("video0", webcam())
		stream, _ := firstFrame(t, source)
		cam.Before = func(call string, _ v4l2test.Shot) error {
			if call == "close" {
				closes++
			}
			return nil
		}
		stream.Close()
		stream.Close()
		if closes != 1 {
			t.Errorf("closed %d times", closes)
		}
	})
}

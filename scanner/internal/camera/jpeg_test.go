package camera

import (
	"bytes"
	"image"
	"image/jpeg"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// jpegOf returns a colour frame whose first rows are busy.
func jpegOf(t *testing.T, busyRows int) []byte {
	t.Helper()
	img := image.NewYCbCr(image.Rect(0, 0, 64, 64), image.YCbCrSubsampleRatio420)
	for i := range busyRows * 64 {
		img.Y[i] = byte(i * i)
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, nil); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestFrameWithNoHuffmanTablesDecodes(t *testing.T) {
	whole := jpegOf(t, 32)
	bare := bytes.Replace(whole, standardTables(), nil, 1)
	if _, err := jpeg.Decode(bytes.NewReader(bare)); err == nil {
		t.Fatal("the frame still has its tables")
	}
	want, _ := jpeg.Decode(bytes.NewReader(whole))
	for _, frame := range [][]byte{bare, whole} {
		if got, err := decodeJPEG(frame); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%d bytes gave another picture: %v", len(frame), err)
		}
	}
}

func TestFrameThatClaimsAHugeSizeIsRefused(t *testing.T) {
	frame := bytes.Replace(jpegOf(t, 0), []byte{8, 0, 64, 0, 64}, []byte{8, 16, 0, 16, 0}, 1)
	if _, err := decodeJPEG(frame); err == nil || !strings.Contains(err.Error(), "larger than 4K") {
		t.Errorf("got %v", err)
	}
}

func TestStillSceneIsSeldomDecompressedAndAChangeAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const padded = 8192
		var shown []byte
		reader := NewJPEGReader(func() ([]byte, error) {
			time.Sleep(time.Second / 30)
			return append(bytes.Clone(shown), make([]byte, padded-len(shown))...), nil
		})
		var last image.Image
		// expect reads some frames and counts the new pictures among them.
		expect := func(what string, frames, least, most int) {
			t.Helper()
			decoded := 0
			for range frames {
				img, _, err := reader.Read()
				if err != nil {
					t.Fatal(err)
				}
				if img != last {
					decoded++
				}
				last = img
			}
			if decoded < least || decoded > most {
				t.Errorf("%s: %d of %d frames decompressed, want %d to %d", what, decoded, frames, least, most)
			}
		}

		shown = jpegOf(t, 8)
		expect("at first", 60, 60, 60)
		expect("still", 90, 8, 11)
		shown = jpegOf(t, 32)
		expect("after a change", 60, 60, 60)
		expect("still again", 90, 8, 11)
		time.Sleep(time.Second)
		expect("after a pause", 60, 60, 60)

		good := shown
		shown = good[:len(good)/2]
		if _, _, err := reader.Read(); err == nil {
			t.Error("half a frame was accepted")
		}
		shown = good
		expect("after a damaged frame", 1, 1, 1)
	})
}

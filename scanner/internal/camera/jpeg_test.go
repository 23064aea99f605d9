package camera

import (
	"bytes"
	"image"
	"image/jpeg"
	"testing"
	"testing/synctest"
	"time"
)

// jpegOf returns a colour frame whose first rows are busy.
func jpegOf(t *testing.T, busyRows int) []byte {
	t.Helper()
	img := image.NewYCbCr(image.Rect(0, 0, 16, 32), image.YCbCrSubsampleRatio420)
	for i := range busyRows * 16 {
		img.Y[i] = byte(i * i)
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, nil); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestStillSceneIsSeldomDecompressedAndAChangeAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const padded = 2048
		var shown []byte
		var frames jpegFrames
		// expect reads some frames and counts the new pictures among them.
		expect := func(what string, count, least, most int) {
			t.Helper()
			decoded := 0
			for range count {
				time.Sleep(time.Second / 30)
				if _, err := frames.decode(append(bytes.Clone(shown), make([]byte, padded-len(shown))...)); err != nil {
					t.Fatal(err)
				}
				if frames.decodedAt.Equal(time.Now()) {
					decoded++
				}
			}
			if decoded < least || decoded > most {
				t.Errorf("%s: %d of %d frames decompressed, want %d to %d", what, decoded, count, least, most)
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
		expect("still once more", 90, 8, 11)
		frames.wake()
		expect("when woken", 60, 60, 60)

		if _, err := frames.decode(shown[:len(shown)-100]); err == nil {
			t.Error("part of a frame was accepted")
		}
		expect("after a damaged frame", 1, 1, 1)
	})
}

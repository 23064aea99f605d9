package camera

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"fancash-kiosk/scanner/internal/imager"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

func TestStillSceneIsSeldomUnpackedAndAChangeAtOnce(t *testing.T) {
	// counter is noisy, with a small and faint code in it if there is a phone.
	counter := func(seed uint64, phone bool) *image.Gray {
		rng, img := rand.New(rand.NewPCG(seed, 0)), image.NewGray(image.Rect(0, 0, 48, 32))
		for i := range img.Pix {
			img.Pix[i] = byte(100 + rng.IntN(3))
			if phone && i%48 < 12 && i/48 < 8 {
				img.Pix[i] += byte(40 * (i * i * i / 7 % 2))
			}
		}
		return img
	}
	for _, fourcc := range []string{"YUYV", "MJPG"} {
		onMachine(t, func(t *testing.T, m *v4l2test.Machine, source *Source) {
			var clip [][]byte
			show := func(phone bool) {
				clip = nil
				for seed := range uint64(3) {
					frame := v4l2test.Shot{FourCC: fourcc, Width: 48, Height: 32, Stride: 96}.Pack(counter(seed, phone))
					clip = append(clip, slices.Concat(frame, make([]byte, 3072-len(frame))))
				}
			}
			show(false)
			m.Plug("video0", &v4l2test.Camera{Modes: []v4l2test.Mode{offers(fourcc, 48, 32)}, Frame: func(v4l2test.Shot) []byte {
				clip = append(clip[1:], clip[0])
				return clip[0]
			}})
			stream, picture := firstFrame(t, source)
			expect := func(what string, frames, least, most int) {
				t.Helper()
				taken := 0
				for range frames {
					if fresh, err := stream.Read(picture); err != nil {
						t.Fatal(err)
					} else if fresh {
						taken++
					}
				}
				if taken < least || taken > most {
					t.Errorf("%s, %s: %d of %d frames unpacked, want %d to %d", fourcc, what, taken, frames, least, most)
				}
			}

			expect("at first", 59, 59, 59)
			expect("still", 30, 2, 3)
			show(true)
			expect("after a change", 60, 60, 60)
			expect("still again", 30, 2, 3)
			time.Sleep(time.Second)
			expect("after a pause", 60, 60, 60)
			expect("still once more", 30, 2, 3)
			stream.Adjust(imager.Settings{}, true)
			expect("while watched", 10, 10, 10)

			good := clip
			clip = [][]byte{clip[0][:650]}
			if _, err := stream.Read(picture); err == nil {
				t.Errorf("%s: part of a frame was accepted", fourcc)
			}
			clip = good
			expect("after a damaged frame", 1, 1, 1)
		})
	}
}

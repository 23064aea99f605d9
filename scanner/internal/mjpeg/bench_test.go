package mjpeg

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/standin/phone"
)

// BenchmarkAgainstTurbo decodes 720p frames of four phones, in 4:2:2 as webcams
// send them. It needs libjpeg-turbo's headers and cjpeg.
func BenchmarkAgainstTurbo(b *testing.B) {
	turbo, path := filepath.Join(b.TempDir(), "turbo"), filepath.Join(b.TempDir(), "frame.jpg")
	if out, err := exec.Command("cc", "-O2", "-o", turbo, "testdata/turbo.c", "-ljpeg").CombinedOutput(); err != nil {
		b.Skipf("install libjpeg-dev and libjpeg-turbo-progs: %v\n%s", err, out)
	}
	for _, quality := range []string{"50", "85", "95"} {
		b.Run("quality "+quality, func(b *testing.B) {
			var ours, theirs, frames float64
			for b.Loop() {
				for seed := range uint64(4) {
					frame := webcamFrame(b, seed, quality)
					if err := os.WriteFile(path, frame, 0o600); err != nil {
						b.Fatal(err)
					}
					out, _ := exec.Command(turbo, path).Output()
					taken, err := strconv.ParseFloat(string(out), 64)
					if err != nil {
						b.Fatal(err)
					}
					ours, theirs, frames = ours+leastTime(b, frame), theirs+taken, frames+1
				}
			}
			b.ReportMetric(ours/frames/1e6, "ms")
			b.ReportMetric(theirs/frames/1e6, "turbo-ms")
			b.ReportMetric(ours/theirs, "times-turbo")
			b.ReportMetric(0, "ns/op")
		})
	}
}

func webcamFrame(b *testing.B, seed uint64, quality string) []byte {
	picture, err := phone.Frame(phone.Payload(seed), phone.Nominal, seed)
	if err != nil {
		b.Fatal(err)
	}
	tinted := fmt.Appendf(nil, "P6 %d %d 255\n", phone.Width, phone.Height)
	for _, grey := range picture.Pix {
		tinted = append(tinted, grey, grey, grey-grey/4)
	}
	encoder := exec.Command("cjpeg", "-sample", "2x1", "-quality", quality)
	encoder.Stdin = bytes.NewReader(tinted)
	frame, err := encoder.Output()
	if err != nil {
		b.Skipf("install libjpeg-turbo-progs: %v", err)
	}
	return frame
}

// leastTime measures as testdata/turbo.c does.
func leastTime(b *testing.B, frame []byte) float64 {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	now := func() float64 {
		var t unix.Timespec
		_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t)
		return float64(t.Nano())
	}
	var d Decoder
	var picture image.Gray
	least := math.Inf(1)
	for range 20 {
		start := now()
		if err := d.Decode(&picture, frame); err != nil {
			b.Fatal(err)
		}
		least = min(least, now()-start)
	}
	return least
}

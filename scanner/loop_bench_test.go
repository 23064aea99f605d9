package scanner

import (
	"context"
	"image"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/scanner/internal/v4l2"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

var cameraFormats = []string{"YUYV", "MJPG"}

// clip is what a camera sends, in a loop, and when it first did.
type clip struct {
	frames [][]byte
	began  atomic.Pointer[time.Time]
}

func newClip(format string, pictures []*image.Gray) *clip {
	c := new(clip)
	for _, picture := range pictures {
		c.frames = append(c.frames, shot{FourCC: format, Width: phone.Width, Height: phone.Height, Stride: 2 * phone.Width}.Pack(picture))
	}
	return c
}

// benchCamera is a 720p webcam behind the system calls. The clips do not follow
// its exposure, so it has only the focus, which is enough to keep the imager running.
type benchCamera struct {
	format  string
	playing atomic.Pointer[clip]
}

// settle is long enough for the loop to be back at its idle pace.
const settle = 2500 * time.Millisecond

func (c *benchCamera) run(b *testing.B, onScan func(Scan)) {
	m, sent := v4l2test.NewMachine(b), 0
	m.Plug("video0", &v4l2test.Camera{
		Modes:    modes{{FourCC: c.format, Width: phone.Width, Height: phone.Height, Rates: []int{30}}},
		Controls: []v4l2test.Control{{ID: v4l2.Focus, Max: 250, Step: 5}},
		Frugal:   true,
		Frame: func(shot) []byte {
			clip := c.playing.Load()
			clip.began.CompareAndSwap(nil, new(time.Now()))
			sent++
			return clip.frames[sent%len(clip.frames)]
		},
	})
	s := New(Options{Camera: "auto", Wanted: looksLikeFanCash, OnScan: onScan})
	s.openCamera = sourceOn(b, m, Options{}).Open
	var running sync.WaitGroup
	ctx, cancel := context.WithCancel(b.Context())
	running.Go(func() { s.Run(ctx) })
	b.Cleanup(func() {
		cancel()
		running.Wait()
	})
}

// BenchmarkIdleLoop watches an empty counter with sensor noise for 10 s.
func BenchmarkIdleLoop(b *testing.B) {
	for _, format := range cameraFormats {
		b.Run(format, func(b *testing.B) {
			cam := &benchCamera{format: format}
			cam.playing.Store(newClip(format, phone.Idle(1, 4)))
			debug.FreeOSMemory()
			cam.run(b, nil)
			time.Sleep(3 * settle) // the imager looks round first

			peak, before := 0.0, processorTime(b)
			for b.Loop() {
				for range 20 {
					time.Sleep(500 * time.Millisecond)
					peak = max(peak, residentMB(b))
				}
			}
			b.ReportMetric(100*float64(processorTime(b)-before)/float64(b.Elapsed()), "%core")
			b.ReportMetric(peak, "MB-resident")
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkBusyLoop watches each busy scene move for 3 s, and then shows it five phones. Each
// arrives a frame later than the last, to meet every point in the cycle of skipped frames.
func BenchmarkBusyLoop(b *testing.B) {
	const phones, frameTime = 5, time.Second / 30
	for _, format := range cameraFormats {
		b.Run(format, func(b *testing.B) {
			scanned := make(chan time.Time, 64)
			cam := &benchCamera{format: format}
			cam.playing.Store(newClip(format, phone.Idle(1, 4)))
			cam.run(b, func(Scan) { scanned <- time.Now() })

			var shares []float64
			var delays []time.Duration
			for b.Loop() {
				for k, scene := range phone.Scenes() {
					seed := uint64(100 + k)
					pictures, err := phone.Busy(scene, seed, 6)
					if err != nil {
						b.Fatal(err)
					}
					cloth := newClip(format, pictures)
					cam.playing.Store(cloth)
					time.Sleep(time.Second)
					began, before := time.Now(), processorTime(b)
					time.Sleep(3 * time.Second)
					shares = append(shares, 100*float64(processorTime(b)-before)/float64(time.Since(began)))
					b.Logf("%s: %.1f%% of a core", scene, shares[len(shares)-1])

					for i := range phones {
						pictures, err = phone.HandIn(scene, phone.Payload(phones*seed+uint64(i)), phone.Nominal, seed, 2)
						if err != nil {
							b.Fatal(err)
						}
						hand := newClip(format, pictures)
						time.Sleep(goneAfter + time.Duration(i+3)*frameTime)
						delays = append(delays, cam.timeScan(hand, scanned))
						cam.playing.Store(cloth)
					}
				}
			}
			slices.Sort(shares)
			b.ReportMetric(shares[len(shares)/2], "p50-%core")
			b.ReportMetric(slices.Max(shares), "max-%core")
			reportDelays(b, delays)
		})
	}
}

// timeScan plays a clip, and returns the time from its first frame to a scan, up to 2 s.
func (c *benchCamera) timeScan(hand *clip, scanned <-chan time.Time) time.Duration {
	const longest = 2 * time.Second
	c.playing.Store(hand)
	select {
	case at := <-scanned:
		return at.Sub(*hand.began.Load())
	case <-time.After(longest):
		return longest
	}
}

func reportDelays(b *testing.B, delays []time.Duration) {
	slices.Sort(delays)
	for unit, percent := range map[string]int{"p50-ms": 50, "p95-ms": 95, "max-ms": 100} {
		b.ReportMetric(delays[(len(delays)*percent-1)/100].Seconds()*1000, unit)
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkFirstFrameToText shows 20 phones in unsteady hands, each to a loop
// that has gone idle. One that is not read counts as 2 s.
func BenchmarkFirstFrameToText(b *testing.B) {
	for _, format := range cameraFormats {
		b.Run(format, func(b *testing.B) {
			scanned := make(chan time.Time, 64)
			cam, counter := &benchCamera{format: format}, newClip(format, phone.Idle(1, 4))
			cam.playing.Store(counter)
			cam.run(b, func(Scan) { scanned <- time.Now() })

			var delays []time.Duration
			for b.Loop() {
				for seed := range uint64(20) {
					pictures, err := phone.Hand(phone.Payload(seed), phone.Nominal, seed, 4)
					if err != nil {
						b.Fatal(err)
					}
					hand := newClip(format, pictures)
					counter = newClip(format, phone.Idle(seed, 3))
					cam.playing.Store(counter)
					time.Sleep(settle)
					delays = append(delays, cam.timeScan(hand, scanned))
					cam.playing.Store(counter)
				}
			}
			reportDelays(b, delays)
		})
	}
}

func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func residentMB(b *testing.B) float64 {
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		b.Fatal(err)
	}
	pages, err := strconv.Atoi(strings.Fields(string(statm))[1])
	if err != nil {
		b.Fatal(err)
	}
	return float64(pages*os.Getpagesize()) / 1e6
}

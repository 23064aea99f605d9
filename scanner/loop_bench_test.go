package scanner

import (
	"bytes"
	"context"
	"image"
	"image/jpeg"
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

	"github.com/pion/mediadevices/pkg/frame"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"

	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/scanner/internal/camera"
)

var wireFormats = []frame.Format{frame.FormatYUYV, frame.FormatMJPEG}

// clip is what a camera sends, in a loop, and when it first did.
type clip struct {
	frames [][]byte
	began  atomic.Pointer[time.Time]
}

func newClip(b *testing.B, format frame.Format, pictures []*image.Gray) *clip {
	c := new(clip)
	for _, picture := range pictures {
		var wire bytes.Buffer
		if format == frame.FormatYUYV {
			wire.Grow(2 * len(picture.Pix))
			for _, y := range picture.Pix {
				wire.Write([]byte{y, 128})
			}
		} else {
			colour := image.NewYCbCr(picture.Rect, image.YCbCrSubsampleRatio422)
			colour.Y, colour.Cb = picture.Pix, bytes.Repeat([]byte{128}, len(colour.Cb))
			colour.Cr = colour.Cb
			if err := jpeg.Encode(&wire, colour, &jpeg.Options{Quality: 85}); err != nil {
				b.Fatal(err)
			}
		}
		c.frames = append(c.frames, wire.Bytes())
	}
	return c
}

// wireCamera does all the work of the real drivers but the system calls: it
// copies each 720p frame out of the kernel's buffer, and unpacks it as they do.
type wireCamera struct {
	fakeCamera
	format  frame.Format
	playing atomic.Pointer[clip]
}

func (c *wireCamera) VideoRecord(prop.Media) (video.Reader, error) {
	ticks := time.Tick(frameTime)
	var buffer []byte
	next := func() []byte {
		sent := <-ticks
		clip := c.playing.Load()
		clip.began.CompareAndSwap(nil, &sent)
		buffer = append(buffer[:0], clip.frames[int(c.reads.Add(1))%len(clip.frames)]...)
		return buffer
	}
	if c.format == frame.FormatMJPEG {
		return camera.NewJPEGReader(func() ([]byte, error) { return next(), nil }), nil
	}
	decoder, err := frame.NewDecoder(c.format)
	return video.ReaderFunc(func() (image.Image, func(), error) {
		return decoder.Decode(next(), phone.Width, phone.Height)
	}), err
}

// settle is long enough for an MJPEG camera to be back at its idle pace.
const settle = 2500 * time.Millisecond

func (c *wireCamera) run(b *testing.B, onScan func(Scan)) {
	s := New(Options{Camera: "auto", Wanted: looksLikeFanCash, OnScan: onScan})
	s.openCamera = func() (*camera.Stream, error) { return camera.Start(camera.Device{}, c) }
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
	for _, format := range wireFormats {
		b.Run(string(format), func(b *testing.B) {
			cam := &wireCamera{format: format}
			cam.playing.Store(newClip(b, format, phone.Idle(1, 3)))
			debug.FreeOSMemory()
			cam.run(b, nil)
			time.Sleep(settle)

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

// BenchmarkFirstFrameToText shows 20 phones in unsteady hands, each to a loop
// that has gone idle. One that is not read counts as 2 s.
func BenchmarkFirstFrameToText(b *testing.B) {
	for _, format := range wireFormats {
		b.Run(string(format), func(b *testing.B) {
			scanned := make(chan time.Time, 64)
			cam, counter := &wireCamera{format: format}, newClip(b, format, phone.Idle(1, 3))
			cam.playing.Store(counter)
			cam.run(b, func(Scan) { scanned <- time.Now() })

			var delays []time.Duration
			for b.Loop() {
				for seed := range uint64(20) {
					pictures, err := phone.Hand(phone.Payload(seed), phone.Nominal, seed, 4)
					if err != nil {
						b.Fatal(err)
					}
					hand := newClip(b, format, pictures)
					counter = newClip(b, format, phone.Idle(seed, 3))
					cam.playing.Store(counter)
					time.Sleep(settle)
					cam.playing.Store(hand)
					select {
					case at := <-scanned:
						delays = append(delays, at.Sub(*hand.began.Load()))
					case <-time.After(2 * time.Second):
						delays = append(delays, 2*time.Second)
					}
					cam.playing.Store(counter)
				}
			}
			slices.Sort(delays)
			for unit, percent := range map[string]int{"p50-ms": 50, "p95-ms": 95, "max-ms": 100} {
				b.ReportMetric(delays[(len(delays)*percent-1)/100].Seconds()*1000, unit)
			}
			b.ReportMetric(0, "ns/op")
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

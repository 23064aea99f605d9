package qr

import (
	"image"
	"maps"
	"slices"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"fancash-kiosk/internal/standin/phone"
)

const benchFrames = 25

// stockRead is gozxing by itself, at its best: on the luma plane, and trying harder.
func stockRead(img *image.Gray) string {
	width, height := img.Rect.Dx(), img.Rect.Dy()
	source, err := gozxing.NewPlanarYUVLuminanceSource(img.Pix, width, height, 0, 0, width, height, false)
	if err != nil {
		return ""
	}
	bitmap, err := gozxing.NewBinaryBitmap(gozxing.NewHybridBinarizer(source))
	if err != nil {
		return ""
	}
	result, err := qrcode.NewQRCodeReader().Decode(bitmap, map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_TRY_HARDER: true})
	if err != nil {
		return ""
	}
	return result.GetText()
}

// compare runs both readers over the frames. One operation is one pass over them all.
func compare(b *testing.B, frames []*image.Gray, texts []string) {
	reader := NewReader()
	ours := func(img *image.Gray) string {
		if codes := reader.Read(img); len(codes) > 0 {
			return codes[0].Text
		}
		return ""
	}
	ours(frames[0]) // sizes the buffers
	for _, r := range []struct {
		name string
		read func(*image.Gray) string
	}{{"kiosk", ours}, {"gozxing", stockRead}} {
		b.Run(r.name, func(b *testing.B) {
			b.ReportAllocs()
			right := 0
			for b.Loop() {
				for i, frame := range frames {
					if r.read(frame) == texts[i] {
						right++
					}
				}
			}
			total := float64(b.N * len(frames))
			b.ReportMetric(100*float64(right)/total, "%right")
			b.ReportMetric(1000*b.Elapsed().Seconds()/total, "ms/frame")
		})
	}
}

func BenchmarkPhone(b *testing.B) {
	for k, kind := range append(phone.Kinds(), phone.HardKinds()...) {
		b.Run(string(kind), func(b *testing.B) {
			frames, texts := make([]*image.Gray, benchFrames), make([]string, benchFrames)
			for i := range frames {
				frames[i], texts[i] = frameOf(b, kind, uint64(10_000+100*k+i))
			}
			compare(b, frames, texts)
		})
	}
}

func BenchmarkEmptyCounter(b *testing.B) {
	frames := make([]*image.Gray, benchFrames)
	for i := range frames {
		frames[i] = phone.EmptyCounter(uint64(i))
	}
	compare(b, frames, make([]string, benchFrames))
}

func BenchmarkWorstFrame(b *testing.B) {
	frames := clutter(b)
	for _, name := range slices.Sorted(maps.Keys(frames)) {
		b.Run(name, func(b *testing.B) { compare(b, []*image.Gray{frames[name]}, []string{""}) })
	}
}

// BenchmarkTracker's operation is one frame.
func BenchmarkTracker(b *testing.B) {
	run := func(name string, frames []*image.Gray) {
		b.Run(name, func(b *testing.B) {
			tracker := NewTracker(isFanCash)
			for i := range 2 * settleFrames {
				tracker.Next(frames[i%len(frames)])
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				tracker.Next(frames[i%len(frames)])
			}
		})
	}
	withPoster := func(frames ...*image.Gray) (out []*image.Gray) {
		for _, frame := range frames {
			out = append(out, pasted(frame, spoiled(plain.draw(b, poster)), 100, 100))
		}
		return out
	}
	hand, err := phone.Hand(phone.Payload(1), phone.Nominal, 1, 8)
	if err != nil {
		b.Fatal(err)
	}
	run("still counter", phone.Idle(1, 8))
	run("busy counter", []*image.Gray{phone.EmptyCounter(1), phone.EmptyCounter(2)})
	run("busy counter and unreadable poster", withPoster(phone.EmptyCounter(1), phone.EmptyCounter(2)))
	run("phone in a hand", hand)
	for k, scene := range phone.Scenes() {
		run("moving "+string(scene), busyFrames(b, scene, uint64(k), 8))
	}

	// Every frame differs from the last and exhausts every budget, the stack's too.
	worst := clutter(b)["spoiled huge"]
	run("worst", []*image.Gray{worst, remapped(worst, func(x, y int) uint8 { return worst.GrayAt(x+9, y).Y })})
}

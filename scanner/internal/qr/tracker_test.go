package qr

import (
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"fancash-kiosk/internal/standin/phone"
)

// Two customers whose codes have the same size and differ in one character.
var (
	alice = `{"assertion":"` + strings.Repeat("x", 130) + `a"}`
	bob   = `{"assertion":"` + strings.Repeat("x", 130) + `b"}`
)

// onCounter places a code in a small frame, shift pixels to the right of its usual place.
func onCounter(code *image.Gray, shift int) *image.Gray {
	return pasted(blank(640, 300, 0x60), code, 20+shift, 20)
}

// glared washes out a third of the code's width: the left, the middle or the right.
func glared(code *image.Gray, third int) *image.Gray {
	side, spared := code.Rect.Dx(), 13*plain.module // the finder patterns stay
	out := covered(code, image.Rect(third*side/3, 0, (third+1)*side/3, side), 0x80)
	for _, at := range []image.Point{{0, 0}, {side - spared, 0}, {0, side - spared}} {
		out = pasted(out, code.SubImage(image.Rect(0, 0, spared, spared).Add(at)).(*image.Gray), at.X, at.Y)
	}
	return out
}

func wantUnread(t *testing.T, view View, want bool) {
	t.Helper()
	if view.Unread != want {
		t.Errorf("Unread is %v, want %v", view.Unread, want)
	}
}

func TestAHandIsReadInEveryFrameAndThenIsGone(t *testing.T) {
	text := phone.Payload(3)
	frames, err := phone.Hand(text, phone.Nominal, 3, 3)
	if err != nil {
		t.Fatal(err)
	}
	tracker := NewTracker(isFanCash)
	wantTexts(t, tracker.Next(phone.EmptyCounter(3)).Codes)
	for _, frame := range frames {
		wantTexts(t, tracker.Next(frame).Codes, text)
	}
	view := tracker.Next(phone.EmptyCounter(3))
	wantTexts(t, view.Codes)
	wantUnread(t, view, false)
}

func TestANoisyStillSceneIsReadOnlyNowAndThen(t *testing.T) {
	frames, tracker, reads := phone.Idle(1, 2), NewTracker(isFanCash), 0
	for i := range rereadFrames + 1 {
		wantUnread(t, tracker.Next(frames[i%2]), false)
		if tracker.readAt == tracker.frame {
			reads++
		}
	}
	if reads != 2 {
		t.Errorf("%d frames were read, want the first and the last", reads)
	}
}

func TestAStillCodeStaysInViewUntilItIsReplaced(t *testing.T) {
	tracker, frame := NewTracker(isFanCash), onCounter(plain.draw(t, alice), 0)
	for range 3 {
		view := tracker.Next(frame)
		wantTexts(t, view.Codes, alice)
		clear(view.Codes) // the caller's to spoil
	}
	copy(frame.Pix, onCounter(plain.draw(t, bob), 0).Pix) // as a camera reuses its buffer
	wantTexts(t, tracker.Next(frame).Codes, bob)
}

func TestASecondCodeIsReportedFromItsFirstFrame(t *testing.T) {
	for _, first := range []string{poster, alice} {
		tracker, frame := NewTracker(isFanCash), onCounter(plain.draw(t, first), 0)
		wantTexts(t, tracker.Next(frame).Codes, first)
		wantTexts(t, tracker.Next(pasted(frame, plain.draw(t, bob), 350, 20)).Codes, first, bob)
	}
}

func TestEveryCodeIsSightedWhetherOrNotItReads(t *testing.T) {
	frame := pasted(onCounter(plain.draw(t, "read"), 0), spoiled(plain.draw(t, poster)), 350, 20)
	want := []Sighting{
		{Corners: [4]image.Point{{36, 36}, {120, 36}, {120, 120}, {36, 120}}, Module: 4, Text: "read", Read: true},
		{Corners: [4]image.Point{{366, 36}, {482, 36}, {482, 152}, {366, 152}}, Module: 4},
	}
	got := NewTracker(isFanCash).Next(frame).Sightings
	alike := func(a, b Sighting) bool {
		near := func(p, q image.Point) bool { return p.Sub(q).In(image.Rect(-1, -1, 2, 2)) }
		return slices.EqualFunc(a.Corners[:], b.Corners[:], near) && math.Abs(a.Module-b.Module) < 0.1 &&
			a.Text == b.Text && a.Read == b.Read && a.Static == b.Static
	}
	if !slices.EqualFunc(got, want, alike) {
		t.Errorf("sighted %v, want %v", got, want)
	}
}

func TestFramesMayChangeSizeAndOrigin(t *testing.T) {
	tracker, frame := NewTracker(isFanCash), onCounter(plain.draw(t, alice), 0)
	for _, area := range []image.Rectangle{frame.Rect, image.Rect(7, 9, 401, 299), image.Rect(8, 9, 402, 299)} {
		wantTexts(t, tracker.Next(frame.SubImage(area).(*image.Gray)).Codes, alice)
	}
	for _, area := range []image.Rectangle{{}, {}, image.Rect(0, 0, 5, 300), image.Rect(400, 0, 640, 300)} {
		wantTexts(t, tracker.Next(frame.SubImage(area).(*image.Gray)).Codes)
	}
}

func TestAPhoneInGlareLingersUntilItLeaves(t *testing.T) {
	long(t)
	code := plain.draw(t, alice)
	side := code.Rect.Dx()
	topGone := covered(code, image.Rect(0, 0, side, side/3), 0xff)
	for name, hidden := range map[string]*image.Gray{
		"its middle gone":      spoiled(code),
		"one finder left":      covered(code, image.Rect(0, 0, side, side*3/4), 0xff),
		"every finder is gone": covered(topGone, image.Rect(0, 0, side/4, side), 0xff),
	} {
		t.Run(name, func(t *testing.T) {
			tracker := NewTracker(isFanCash)
			wantTexts(t, tracker.Next(onCounter(code, 0)).Codes, alice)
			for range 3 {
				view := tracker.Next(onCounter(hidden, 5))
				wantTexts(t, view.Codes)
				wantUnread(t, view, true)
			}
			wantUnread(t, tracker.Next(onCounter(blank(0, 0, 0), 0)), false)
		})
	}
}

func TestFramesThatAreUnreadableAloneAreReadTogether(t *testing.T) {
	long(t)
	tracker, code := NewTracker(isFanCash), plain.draw(t, alice)
	var view View
	for _, third := range []int{1, 2} {
		frame := onCounter(glared(code, third), 3*third)
		wantTexts(t, NewReader().Read(frame))
		view = tracker.Next(frame)
	}
	wantTexts(t, view.Codes, alice)
	wantUnread(t, view, false)
}

func TestStackedFramesNeverGiveTheLastCustomersText(t *testing.T) {
	tracker := NewTracker(isFanCash)
	for range 3 { // enough to outweigh the newcomer
		wantTexts(t, tracker.Next(onCounter(glared(plain.draw(t, alice), 2), 0)).Codes)
	}
	for _, code := range tracker.Next(onCounter(glared(plain.draw(t, bob), 1), 3)).Codes {
		if code.Text != bob {
			t.Errorf("read %q", code.Text)
		}
	}
}

func TestAnUnreadablePosterBecomesStaticAndHidesNoPhone(t *testing.T) {
	long(t)
	tracker, counter := NewTracker(isFanCash), onCounter(spoiled(plain.draw(t, poster)), 0)
	wantUnread(t, tracker.Next(counter), true)
	for range settleFrames + rereadFrames {
		tracker.Next(counter)
	}
	wantUnread(t, tracker.Next(counter), false)
	wantTexts(t, tracker.Next(pasted(counter, plain.draw(t, alice), 20, 20)).Codes, alice)
	wantUnread(t, tracker.Next(counter), false)
}

func TestABusyBackgroundIsSoonLeftAloneAndHidesNoBlurredPhone(t *testing.T) {
	long(t)
	board := clutter(t)["modules"].SubImage(image.Rect(0, 0, 200, 200)).(*image.Gray)
	counter := pasted(blank(phone.Width, phone.Height, 0x60), board, 1040, 40)
	frames := [2]*image.Gray{counter, covered(counter, image.Rect(0, 0, 100, 100), 0xff)} // something else moves
	tracker := NewTracker(isFanCash)
	watch(t, tracker, frames[:], 2*settleFrames)
	if work := watch(t, tracker, frames[:], 4*settleFrames); work > glanceAllowance+searchAllowance {
		t.Errorf("the board cost %d a frame", work)
	}
	blurred, text := frameOf(t, phone.DiscBlur, 1)
	wantTexts(t, tracker.Next(pasted(blurred, board, 1040, 40)).Codes, text)
}

func TestAPaidPhoneLeftLyingInGlareNeverBecomesStatic(t *testing.T) {
	long(t)
	tracker, code := NewTracker(isFanCash), plain.draw(t, alice)
	wantTexts(t, tracker.Next(onCounter(code, 0)).Codes, alice)
	lying := onCounter(spoiled(code), 0)
	for range settleFrames + 3*rereadFrames {
		wantUnread(t, tracker.Next(lying), true)
	}
}

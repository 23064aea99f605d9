package qr

import (
	"fmt"
	"image"
	"testing"

	"fancash-kiosk/internal/standin/phone"
)

// wantFloor reads seeded frames, of which none may give another text and few no text.
func wantFloor(t *testing.T, style phone.Style, kind phone.Kind, firstSeed, frames, missesAllowed int) {
	t.Helper()
	reader := NewReader()
	var missed []int
	for seed := firstSeed; seed < firstSeed+frames; seed++ {
		text := phone.Payload(uint64(seed))
		img, err := phone.Styled(text, style, kind, uint64(seed))
		if err != nil {
			t.Fatal(err)
		}
		if codes := reader.Read(img); len(codes) > 0 {
			wantTexts(t, codes, text)
		} else {
			missed = append(missed, seed)
		}
	}
	if len(missed) > missesAllowed {
		t.Errorf("missed seeds %v of %d, want at most %d missed", missed, frames, missesAllowed)
	}
}

func TestEachKindOfFrameReadsAtLeastAtItsFloor(t *testing.T) {
	long(t)
	missesAllowed := map[phone.Kind]int{phone.Cracked: 1, phone.Far: 1, phone.Dim: 1}
	for k, kind := range phone.Kinds() {
		t.Run(string(kind), func(t *testing.T) { wantFloor(t, phone.Style{}, kind, 100*k, 20, missesAllowed[kind]) })
	}
}

func TestEachHardKindOfFrameReadsAtLeastAtItsFloor(t *testing.T) {
	long(t)
	for k, kind := range phone.HardKinds() {
		t.Run(string(kind), func(t *testing.T) { wantFloor(t, phone.Style{}, kind, 2000+100*k, 12, 1) })
	}
}

func TestEachStyleOfCodeReadsThroughTheCamera(t *testing.T) {
	long(t)
	styles := []phone.Style{{Module: phone.Circle, Ring: phone.Dotted, Core: phone.Dotted}, {Module: phone.Diamond}}
	for _, ring := range []phone.Shape{phone.Square, phone.Rounded, phone.Circle} {
		for i, core := range []phone.Shape{phone.Circle, phone.Diamond, phone.Heart, phone.Star} {
			styles = append(styles, phone.Style{Module: phone.Shape(i % 3), Ring: ring, Core: core})
		}
	}
	for k, style := range styles {
		t.Run(fmt.Sprintf("%+v", style), func(t *testing.T) {
			wantFloor(t, style, phone.Nominal, 3000+100*k, 2, 0)
			wantFloor(t, style, phone.Tilted, 3050+100*k, 1, 0)
		})
	}
}

func TestRoundPatternsNeedOnlyTwoOfTheirThree(t *testing.T) {
	long(t)
	wantFloor(t, phone.Style{Ring: phone.Circle, Core: phone.Circle}, phone.Thumb, 5000, 8, 1)
}

func TestARestoredCodeIsPlacedInThePicturesOwnCoordinates(t *testing.T) {
	long(t)
	// A seed holds the phone in the same way for both kinds, since each draws one number.
	const seed, slack = 1, 4
	sharp, text := frameOf(t, phone.Banding, seed)
	blurred, _ := frameOf(t, phone.DiscBlur, seed)
	r := NewReader()
	want, got := r.Read(sharp), r.Read(blurred)
	wantTexts(t, want, text)
	wantTexts(t, got, text)
	if t.Failed() || r.restoredReader == nil || len(r.restoredReader.read) == 0 {
		t.Fatal("the code was not read from a restored window")
	}
	for i, corner := range got[0].Corners {
		if !corner.Sub(want[0].Corners[i]).In(image.Rect(-slack, -slack, slack, slack)) {
			t.Errorf("corners %v, want %v", got[0].Corners, want[0].Corners)
		}
	}
}

package phone

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

func TestPayloadHasTheSizeAndShapeOfAFanCashCode(t *testing.T) {
	seeds := uint64(2000)
	if testing.Short() {
		seeds = 100
	}
	for seed := range seeds {
		text := Payload(seed)
		var code struct{ Balance, Assertion string }
		if err := json.Unmarshal([]byte(text), &code); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(text) < 350 || len(text) > 900 || code.Balance == "" || strings.Count(code.Assertion, ".") != 2 {
			t.Fatalf("seed %d: %d bytes: %s", seed, len(text), text)
		}
	}
}

func TestASeedAlwaysGivesTheSameFrameAndAHandMovesIt(t *testing.T) {
	frame, err := Frame("text", Nominal, 1)
	if err != nil {
		t.Fatal(err)
	}
	hand, err := Hand("text", Nominal, 1, 2)
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(frame.Pix, hand[0].Pix) {
		t.Error("the same seed gave two frames")
	}
	if bytes.Equal(hand[0].Pix, hand[1].Pix) {
		t.Error("the hand did not move")
	}
}

func TestFrameRefusesWhatItCannotRender(t *testing.T) {
	if _, err := Frame("text", "sideways", 1); err == nil {
		t.Error("an unknown kind was rendered")
	}
	if _, err := Frame(strings.Repeat("x", 4000), Nominal, 1); err == nil {
		t.Error("a text too long for any QR code was rendered")
	}
}

func BenchmarkFrame(b *testing.B) {
	for b.Loop() {
		if _, err := Frame(Payload(1), Nominal, 1); err != nil {
			b.Fatal(err)
		}
	}
}

package qr

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/makiuchi-d/gozxing/qrcode/decoder"

	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/scanner/internal/qr/symbol"
)

var levels = []decoder.ErrorCorrectionLevel{
	decoder.ErrorCorrectionLevel_L, decoder.ErrorCorrectionLevel_M, decoder.ErrorCorrectionLevel_Q, decoder.ErrorCorrectionLevel_H,
}

func TestEveryCleanCodeReads(t *testing.T) {
	alphabets := []string{"0123456789", "ABCXYZ019 $%*+-./:", `abcxyzABC019{}":,._-`}
	rng := rand.New(rand.NewPCG(1, 1))
	reader := NewReader()
	for i := range cases(2000, 8) {
		text, alphabet := make([]byte, 1+rng.IntN(60)), alphabets[rng.IntN(len(alphabets))]
		for k := range text {
			text[k] = alphabet[rng.IntN(len(alphabet))]
		}
		p := printing{level: levels[rng.IntN(4)], mask: rng.IntN(8), module: 1 + rng.IntN(4), margin: rng.IntN(3) * 2}
		switch {
		case i < symbol.MaxVersion:
			p.version, text = i+1, text[:min(len(text), 7)]
		case i%40 == 0:
			text = []byte(phone.Payload(uint64(i)))
		}
		wantTexts(t, reader.Read(p.draw(t, string(text))), string(text))
		if t.Failed() {
			t.Fatalf("code %d: %+v", i, p)
		}
	}
}

func TestAnAlteredCodeReadsAsThePlainOne(t *testing.T) {
	const text = "https://shop.example/a-text-long-enough-for-version-4"
	code := plain.draw(t, text)
	side, last := code.Rect.Dx(), code.Rect.Dx()-1
	at := func(x, y int) uint8 { return code.GrayAt(min(max(x, 0), last), min(max(y, 0), last)).Y }
	modules := func(x0, y0, x1, y1 int) image.Rectangle {
		return image.Rectangle{image.Pt(x0+plain.margin, y0+plain.margin).Mul(plain.module), image.Pt(x1+plain.margin, y1+plain.margin).Mul(plain.module)}
	}
	withoutOne := covered(code, modules(26, 0, 33, 7), 0xff)
	paleCores := code
	for _, corner := range []image.Point{{2, 2}, {28, 2}, {2, 28}} {
		paleCores = covered(paleCores, modules(corner.X, corner.Y, corner.X+3, corner.Y+3), 0x88)
	}
	for name, img := range map[string]*image.Gray{
		"dark mode":            remapped(code, func(x, y int) uint8 { return ^at(x, y) }),
		"mirrored":             remapped(code, func(x, y int) uint8 { return at(last-x, y) }),
		"mirrored dark mode":   remapped(code, func(x, y int) uint8 { return ^at(y, x) }),
		"upside down":          remapped(code, func(x, y int) uint8 { return at(last-x, last-y) }),
		"faint":                remapped(code, func(x, y int) uint8 { return 120 + at(x, y)/20 }),
		"half in shadow":       remapped(code, func(x, y int) uint8 { return at(x, y) / uint8(1+4*(2*x/side)) }),
		"rippled":              remapped(code, func(x, y int) uint8 { return at(x+int(math.Round(3*math.Sin(float64(y)/18))), y) }),
		"pale finder cores":    paleCores,
		"one finder gone":      withoutOne,
		"two finders gone":     covered(withoutOne, modules(0, 26, 7, 33), 0xff),
		"no alignment pattern": covered(code, modules(24, 24, 29, 29), 0xff),
		"a hole past what error correction alone mends": covered(code, modules(11, 9, 23, 21), 0x80),
	} {
		t.Run(name, func(t *testing.T) { wantTexts(t, NewReader().Read(img), text) })
	}
}

func TestUTF8ComesBackByteForByte(t *testing.T) {
	for _, text := range []string{"Zoë", "ｱｲｳ", "正宗", "\ufeff{}", "a\x00b\r\n", "€"} {
		wantTexts(t, NewReader().Read(plain.draw(t, text)), text)
	}
}

func TestEveryCodeInViewIsRead(t *testing.T) {
	a, b := phone.Payload(1), phone.Payload(2)
	small, large := plain, plain
	small.module, large.module = 2, 9
	img := pasted(phone.EmptyCounter(1), plain.draw(t, a), 10, 20)
	img = pasted(img, small.draw(t, b), 560, 20)
	img = pasted(img, large.draw(t, poster), 900, 300)
	wantTexts(t, NewReader().Read(img), a, b, poster)
}

func TestCodesInRowsAreNotMixedUp(t *testing.T) {
	img := blank(600, 400, 0xff)
	var texts []string
	for i := range 6 {
		texts = append(texts, fmt.Sprint("ticket ", i))
		img = pasted(img, plain.draw(t, texts[i]), i%3*116, i/3*116)
	}
	wantTexts(t, NewReader().Read(img), texts...)
}

func TestCornersAreInThePicturesOwnCoordinates(t *testing.T) {
	whole := pasted(blank(400, 300, 0xff), plain.draw(t, "corner"), 150, 100)
	codes := NewReader().Read(whole.SubImage(image.Rect(101, 53, 390, 290)).(*image.Gray))
	wantTexts(t, codes, "corner")
	if want := [4]image.Point{{166, 116}, {250, 116}, {250, 200}, {166, 200}}; len(codes) == 1 && codes[0].Corners != want {
		t.Errorf("corners %v, want %v", codes[0].Corners, want)
	}
}

func TestClutterReadsAsNothingWithinTheBudget(t *testing.T) {
	long(t)
	// The step that crosses the limit is finished, and the largest is sampling a version 40 code.
	const overdraft = 1_000_000
	for name, img := range clutter(t) {
		r := NewReader()
		wantTexts(t, r.Read(img))
		for ; r != nil; r = r.restoredReader {
			if r.searchBudget < -overdraft || r.readBudget < -overdraft {
				t.Errorf("%s: the budgets ended at %d and %d", name, r.searchBudget, r.readBudget)
			}
		}
	}
}

func TestAPictureOfAnyShapeIsSearchedWithinItsBounds(t *testing.T) {
	long(t)
	r, rng := NewReader(), rand.New(rand.NewPCG(1, 1))
	frames := clutter(t)
	for _, name := range []string{"static", "modules", "small finders", "stripes"} {
		for range 12 {
			side := func() int { return 1 + rng.IntN(1<<(5+rng.IntN(5))) }
			crop := frames[name].SubImage(image.Rect(0, 0, side(), side())).(*image.Gray)
			wantTexts(t, r.Read(remapped(crop, func(x, y int) uint8 { return crop.GrayAt(x, y).Y })))
		}
	}
}

func TestAnEmptyCounterAllocatesNothing(t *testing.T) {
	img, r := phone.EmptyCounter(1), NewReader()
	if allocations := testing.AllocsPerRun(2, func() { r.Read(img) }); allocations > 0 {
		t.Errorf("%v allocations a frame", allocations)
	}
}

func TestDamageNeverYieldsAnotherText(t *testing.T) {
	long(t)
	r, rng := NewReader(), rand.New(rand.NewPCG(1, 1))
	for i := range 300 {
		text := fmt.Sprint("ticket ", rng.Uint32())
		img := printing{level: levels[i%4], mask: rng.IntN(8), module: 2, margin: 1}.draw(t, text)
		side := img.Rect.Dx()
		for range 1 + rng.IntN(3) {
			img = covered(img, image.Rect(rng.IntN(side), rng.IntN(side), rng.IntN(side), rng.IntN(side)), uint8(rng.IntN(3)*0x7f))
		}
		if codes := r.Read(img.SubImage(image.Rect(0, 0, side-rng.IntN(8), side)).(*image.Gray)); len(codes) > 0 {
			wantTexts(t, codes, text)
		}
	}
}

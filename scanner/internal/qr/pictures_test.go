package qr

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode/decoder"
	"github.com/makiuchi-d/gozxing/qrcode/encoder"

	"fancash-kiosk/internal/standin/phone"
)

const poster = "https://shop.example/loyalty"

func isFanCash(text string) bool { return strings.Contains(text, `"assertion"`) }

// printing is how a code is drawn.
type printing struct {
	level          decoder.ErrorCorrectionLevel
	mask, version  int // version 0 is the smallest that fits
	module, margin int // pixels, and modules
}

var plain = printing{level: decoder.ErrorCorrectionLevel_M, module: 4, margin: 4}

func (p printing) draw(tb testing.TB, text string) *image.Gray {
	tb.Helper()
	hints := map[gozxing.EncodeHintType]any{gozxing.EncodeHintType_QR_MASK_PATTERN: p.mask}
	if p.version > 0 {
		hints[gozxing.EncodeHintType_QR_VERSION] = p.version
	}
	code, err := encoder.Encoder_encode(text, p.level, hints)
	if err != nil {
		tb.Fatal(err)
	}
	modules := code.GetMatrix()
	side := (modules.GetWidth() + 2*p.margin) * p.module
	img := blank(side, side, 0xff)
	for y := range modules.GetHeight() {
		top := (y + p.margin) * p.module
		row := img.Pix[top*side:][:side]
		for x := range modules.GetWidth() {
			if modules.Get(x, y) == 1 {
				clear(row[(x+p.margin)*p.module:][:p.module])
			}
		}
		for copies := 1; copies < p.module; copies++ {
			copy(img.Pix[(top+copies)*side:], row)
		}
	}
	return img
}

func blank(width, height int, grey uint8) *image.Gray {
	return &image.Gray{Pix: slices.Repeat([]uint8{grey}, width*height), Stride: width, Rect: image.Rect(0, 0, width, height)}
}

// pasted returns a copy of ground with picture's top left corner at (x, y).
func pasted(ground, picture *image.Gray, x, y int) *image.Gray {
	out := &image.Gray{Pix: slices.Clone(ground.Pix), Stride: ground.Stride, Rect: ground.Rect}
	for row := range picture.Rect.Dy() {
		copy(out.Pix[out.PixOffset(x, y+row):], picture.Pix[row*picture.Stride:][:picture.Rect.Dx()])
	}
	return out
}

// covered returns a copy of img with an area painted over.
func covered(img *image.Gray, area image.Rectangle, grey uint8) *image.Gray {
	return pasted(img, blank(area.Dx(), area.Dy(), grey), area.Min.X, area.Min.Y)
}

func remapped(img *image.Gray, grey func(x, y int) uint8) *image.Gray {
	out := image.NewGray(img.Rect)
	for i := range out.Pix {
		out.Pix[i] = grey(i%out.Stride, i/out.Stride)
	}
	return out
}

// tiled fills a frame with copies of picture.
func tiled(picture *image.Gray) *image.Gray {
	frame := blank(phone.Width, phone.Height, 0)
	for y := range phone.Height {
		tile := picture.Pix[y%picture.Rect.Dy()*picture.Stride:][:picture.Rect.Dx()]
		for row := frame.Pix[y*phone.Width:][:phone.Width]; len(row) > 0; {
			row = row[copy(row, tile):]
		}
	}
	return frame
}

// spoiled returns a code whose fixed patterns are whole but whose middle is gone.
func spoiled(code *image.Gray) *image.Gray {
	return covered(code, code.Rect.Inset(code.Rect.Dx()/4), 0xff)
}

// clutter returns frames that are as costly to search as any that we could think of.
func clutter(tb testing.TB) map[string]*image.Gray {
	tb.Helper()
	finders := func(module int) *image.Gray {
		p := plain
		p.module, p.margin = module, 1
		return tiled(p.draw(tb, "1").SubImage(image.Rect(0, 0, 9*module, 9*module)).(*image.Gray))
	}
	rng := rand.New(rand.NewPCG(1, 1))
	frame := blank(phone.Width, phone.Height, 0)
	static := remapped(frame, func(int, int) uint8 { return uint8(rng.Uint32()) })
	small, huge := plain, plain
	small.module, huge.version, huge.module = 2, 40, 3
	many := tiled(spoiled(small.draw(tb, poster)))
	return map[string]*image.Gray{
		"small finders": finders(2),
		"large finders": finders(7),
		"static":        static,
		"modules":       remapped(frame, func(x, y int) uint8 { return static.Pix[y/3*static.Stride+x/3] >> 7 * 0xff }),
		"stripes":       remapped(frame, func(x, _ int) uint8 { return []uint8{0, 255, 0, 0, 0, 255}[x/2%6] }),
		"spoiled small": many,
		"spoiled huge":  tiled(spoiled(huge.draw(tb, poster))),
		"spoiled, with moire": remapped(frame, func(x, y int) uint8 {
			return uint8(float64(many.Pix[y*many.Stride+x]) * (0.8 + 0.2*math.Cos(0.6*float64(x)+0.3*float64(y))))
		}),
	}
}

func frameOf(tb testing.TB, kind phone.Kind, seed uint64) (*image.Gray, string) {
	tb.Helper()
	text := phone.Payload(seed)
	img, err := phone.Frame(text, kind, seed)
	if err != nil {
		tb.Fatal(err)
	}
	return img, text
}

func wantTexts(t *testing.T, codes []Code, want ...string) {
	t.Helper()
	var got []string
	for _, code := range codes {
		got = append(got, code.Text)
	}
	slices.Sort(got)
	if !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Errorf("read %.40q, want %.40q", got, want)
	}
}

// long marks a test that -short leaves out. The race detector, which has no
// goroutines to watch here, slows the pixel loops twentyfold.
func long(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("long; it runs without -short")
	}
}

// cases returns how many cases to try: all of them, or few under -short.
func cases(all, few int) int {
	if testing.Short() {
		return few
	}
	return all
}

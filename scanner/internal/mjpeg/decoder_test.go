package mjpeg

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// samples are one picture of 45x35, written by libjpeg-turbo's cjpeg with the
// options that each name describes.
func samples(t testing.TB) map[string][]byte {
	t.Helper()
	paths, _ := filepath.Glob("testdata/*.jpg")
	files := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[strings.TrimSuffix(filepath.Base(path), ".jpg")] = data
	}
	if len(files) < 9 {
		t.Fatalf("only %d samples", len(files))
	}
	return files
}

// wantLumaOf holds got to within one grey level of image/jpeg's picture of file.
func wantLumaOf(t testing.TB, what string, got *image.Gray, file []byte) {
	t.Helper()
	want, err := jpeg.Decode(bytes.NewReader(file))
	if err != nil || got.Rect != want.Bounds() {
		t.Fatalf("%s: %v, size %v", what, err, got.Rect)
	}
	for y := range got.Rect.Dy() {
		for x := range got.Rect.Dx() {
			luma := color.YCbCrModel.Convert(want.At(x, y)).(color.YCbCr).Y
			if gap := int(got.GrayAt(x, y).Y) - int(luma); gap < -1 || gap > 1 {
				t.Fatalf("%s: %d at %d,%d, want %d", what, got.GrayAt(x, y).Y, x, y, luma)
			}
		}
	}
}

func TestEveryLayoutGivesTheLibrarysBrightness(t *testing.T) {
	var d Decoder
	var got image.Gray
	for name, file := range samples(t) {
		if err := d.Decode(&got, file); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		wantLumaOf(t, name, &got, file)
	}
}

func withoutTables(t *testing.T, file []byte) []byte {
	t.Helper()
	from, to := bytes.Index(file, []byte{0xff, huffmanTables}), bytes.Index(file, []byte{0xff, startOfScan})
	bare := slices.Concat(file[:from], file[to:])
	if _, err := jpeg.Decode(bytes.NewReader(bare)); err == nil {
		t.Fatal("the frame still has its tables")
	}
	return bare
}

func TestLibertiesThatCamerasTakeChangeNothing(t *testing.T) {
	files := samples(t)
	whole, restarting := files["422"], files["422-restart-rows"]
	unended, start := whole[:len(whole)-2], whole[:2]
	thumbnail := slices.Concat([]byte{0xff, 0xe1, byte((len(files["grey"]) + 2) >> 8), byte(len(files["grey"]) + 2)}, files["grey"])
	for name, frame := range map[string][]byte{
		"no Huffman tables":       withoutTables(t, whole),
		"no end marker":           unended,
		"half an end marker":      whole[:len(whole)-1],
		"no end marker, padded":   slices.Concat(unended, make([]byte, 999)),
		"padded with ones":        slices.Concat(unended, bytes.Repeat([]byte{0xff}, 999)),
		"an older frame after it": slices.Concat(whole, files["grey"]),
		"two start markers":       slices.Concat(start, whole),
		"a second start, later":   slices.Concat(whole[:20], start, whole[20:]),
		"a USB header before it":  slices.Concat([]byte{12, 0x8d, 0xff, 0xc0, 0, 0}, whole),
		"a thumbnail":             slices.Concat(start, thumbnail, whole[2:]),
		"gaps between segments":   bytes.Replace(whole, []byte{0xff, startOfScan}, []byte{0, 0, 0xff, 0xff, startOfScan}, 1),
		"fill before a restart":   bytes.Replace(restarting, []byte{0xff, firstRestart}, []byte{0xff, 0xff, firstRestart}, 1),
	} {
		var d Decoder
		var got image.Gray
		// The tables of the frame before must not linger.
		for _, frame := range [][]byte{files["411-own-tables"], frame} {
			if err := d.Decode(&got, frame); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
		wantLumaOf(t, name, &got, whole)
	}
}

func TestFrameThatIsCutShortIsRefused(t *testing.T) {
	var d Decoder
	for _, name := range []string{"422", "420-restart-units"} {
		file := samples(t)[name]
		for end := 0; end < len(file)-2; end += 7 {
			if d.Decode(new(image.Gray), file[:end]) == nil {
				t.Fatalf("%s: %d of %d bytes were accepted", name, end, len(file))
			}
		}
	}
}

func TestFrameThatClaimsAHugeSizeIsRefused(t *testing.T) {
	for name, file := range samples(t) {
		frame := bytes.Replace(file, []byte{8, 0, 35, 0, 45}, []byte{8, 16, 0, 16, 0}, 1)
		if err := new(Decoder).Decode(new(image.Gray), frame); err == nil || !strings.Contains(err.Error(), "larger than 4K") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSecondFrameTakesNoNewMemory(t *testing.T) {
	var d Decoder
	var picture image.Gray
	file := samples(t)["422"]
	// Under the race detector, padding the coded data counts as one.
	if allocations := testing.AllocsPerRun(5, func() { _ = d.Decode(&picture, file) }); allocations > 3 {
		t.Errorf("%g allocations", allocations)
	}
}

func FuzzDecode(f *testing.F) {
	for _, file := range samples(f) {
		f.Add(file)
	}
	var used Decoder
	var again image.Gray
	f.Fuzz(func(t *testing.T, frame []byte) {
		var first image.Gray
		err, errAgain := new(Decoder).Decode(&first, frame), used.Decode(&again, frame)
		if (err == nil) != (errAgain == nil) {
			t.Fatalf("a new decoder says %v, a used one %v", err, errAgain)
		}
		if err != nil {
			return
		}
		size := first.Rect.Size()
		if size.X < 1 || size.Y < 1 || size.X*size.Y > MaxPixels || first.PixOffset(size.X-1, size.Y-1) >= len(first.Pix) {
			t.Fatalf("a picture of %v in %d bytes", size, len(first.Pix))
		}
		if !bytes.Equal(first.Pix, again.Pix) {
			t.Fatal("earlier frames changed this one")
		}
	})
}

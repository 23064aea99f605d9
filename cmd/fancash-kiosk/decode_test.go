package main

import (
	"bytes"
	"encoding/json"
	"image"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"fancash-kiosk/internal/standin/phone"
)

// pictureOfCodes saves a PNG with a code for each text, side by side.
func pictureOfCodes(t *testing.T, texts ...string) string {
	t.Helper()
	const side = 300
	img := image.NewGray(image.Rect(0, 0, side*max(len(texts), 1), side))
	for i, text := range texts {
		code, err := qrcode.NewQRCodeWriter().Encode(text, gozxing.BarcodeFormat_QR_CODE, side, side, nil)
		if err != nil {
			t.Fatal(err)
		}
		draw.Draw(img, code.Bounds().Add(image.Pt(i*side, 0)), code, image.Point{}, draw.Src)
	}
	var file bytes.Buffer
	if err := png.Encode(&file, img); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "picture.png")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func runDecode(t *testing.T, args ...string) (string, error) {
	t.Helper()
	var out bytes.Buffer
	err := execute(t.Context(), append([]string{"decode"}, args...), &invocation{stdout: &out, stderr: &out})
	return out.String(), err
}

func TestDecodePrintsALineForEveryFileAndFailsIfAnyHadNoCode(t *testing.T) {
	payload := phone.Payload(1)
	files := []string{filepath.Join(t.TempDir(), "missing.png"), pictureOfCodes(t), pictureOfCodes(t, "https://shop.example", payload)}
	out, err := runDecode(t, append([]string{"--json", "--raw"}, files...)...)
	if err == nil || !strings.Contains(err.Error(), "2 of 3") {
		t.Errorf("error is %v", err)
	}
	lines := strings.Split(strings.TrimSpace(out), "\n")
	if len(lines) != len(files) {
		t.Fatalf("output is %q", out)
	}
	for i, want := range []struct{ text, err any }{{nil, "no such file or directory"}, {nil, nil}, {payload, nil}} {
		var line map[string]any
		if err := json.Unmarshal([]byte(lines[i]), &line); err != nil {
			t.Fatal(err)
		}
		if line["file"] != files[i] || line["text"] != want.text || line["error"] != want.err || line["decode_ms"] == nil {
			t.Errorf("line %d is %s", i, lines[i])
		}
	}
}

func TestDecodeMasksTheAssertionUnlessAskedNotTo(t *testing.T) {
	path := pictureOfCodes(t, `{"balance":"10.000000","assertion":"secret"}`)
	out, err := runDecode(t, path)
	if want := path + `: {"balance":"10.000000","assertion":"[masked]"}` + "\n"; err != nil || out != want {
		t.Errorf("output is %q, %v", out, err)
	}
	if out, err := runDecode(t, "--json", path); err != nil || strings.Contains(out, "secret") {
		t.Errorf("output is %q, %v", out, err)
	}
}

func TestDecodeMasksAnAssertionHoweverItIsWritten(t *testing.T) {
	for text, want := range map[string]string{
		`{ "Assertion" :` + "\n" + `"a \" b", "x": 1}`:       `{ "Assertion" :` + "\n" + `"[masked]", "x": 1}`,
		`{"assertion":"cut off`:                              `{"assertion":"[masked]`,
		`{@assertion@:@secret@}`:                             `{@assertion@:@[masked]@}`,
		`{“assertion”:“secret”}`:                             `{“assertion”:“[masked]”}`,
		`"{\"assertion\":\"secret\"}"`:                       `"{\"assertion\":\"[masked]\"}"`,
		`https://x.example/?assertion=secret&b=1`:            `https://x.example/?assertion=[masked]&b=1`,
		`token eyJhbGciOiJub25lIn0.e30. end`:                 `token [masked] end`,
		`IHsiYWxnIjoi.IHsic3ViIjoi.c2lnbmF0dXJlc2lnbmF0dXJl`: `[masked]`,
		`https://www.shop.example/a.b.c`:                     `https://www.shop.example/a.b.c`,
	} {
		if got := maskAssertions(text); got != want {
			t.Errorf("%q is masked as %q, want %q", text, got, want)
		}
	}
}

func TestDecodeKeepsControlCharactersFromTheTerminal(t *testing.T) {
	const text = "a\x1b[2J\u009b\x7f\u202e\r\nb"
	path := pictureOfCodes(t, text)
	for _, args := range [][]string{{path}, {"--raw", path}, {"--raw", "--json", path}} {
		out, err := runDecode(t, args...)
		if err != nil || strings.ContainsFunc(strings.TrimSuffix(out, "\n"), func(r rune) bool { return !unicode.IsPrint(r) }) {
			t.Errorf("%v: output is %q, %v", args, out, err)
		}
		var line struct{ Text string }
		if len(args) == 3 && (json.Unmarshal([]byte(out), &line) != nil || line.Text != text) {
			t.Errorf("the JSON holds %q", line.Text)
		}
	}
}

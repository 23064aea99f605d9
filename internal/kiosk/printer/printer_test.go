package printer

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/creack/pty"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/testkit/printertest"
)

var sample = []books.Line{
	{Kind: books.LineHeading, Text: "Tienda Ñandú"},
	{Kind: books.LineRule},
	{Kind: books.LineField, Label: "Cashier", Text: "Jose\u0301 D’Arcy Dvořák 李"},
	{Kind: books.LineField, Label: "Paid with FanCash / Pagado con FanCash", Text: "$12.50"},
	{Kind: books.LineField, Label: "Order", Text: strings.Repeat("7", 40)},
	{Kind: books.LineOutcome, Text: "Aceptada sin conexión"},
	{Kind: books.LineQRCode, Text: "S1-ABCDEFGH"},
}

var sampleRows = []string{
	"Tienda Ñandú",
	"--------------------------------",
	"Cashier     José D'Arcy Dvorák ?",
	"Paid with FanCash / Pagado con  ",
	"FanCash                   $12.50",
	"Order                           ",
	"77777777777777777777777777777777",
	"                        77777777",
	"ACEPTADA SIN CONEXIÓN",
	"", "",
}

func printerAt(address string) *Printer {
	return New(settings.Printer{Address: address, Columns: 32}, func() {})
}

func wantSample(t *testing.T, got printertest.Receipt) {
	t.Helper()
	if !slices.Equal(got.Rows, sampleRows) || got.QRCode != "S1-ABCDEFGH" {
		t.Errorf("the paper has the code %q, and\n%s", got.QRCode, strings.Join(got.Rows, "|\n"))
	}
}

func TestAReceiptPrintsOverTCPWhetherOrNotThePrinterAnswers(t *testing.T) {
	t.Parallel()
	fake := printertest.New(t)
	for i, condition := range []printertest.Condition{printertest.Ready, printertest.PaperLow, printertest.Silent} {
		fake.Set(condition)
		if err := printerAt(fake.Address).Print(t.Context(), sample); err != nil {
			t.Fatal(err)
		}
		wantSample(t, fake.Await(i + 1)[i])
	}
}

func TestAReceiptPrintsOnADeviceThatAlsoReportsItsPaper(t *testing.T) {
	t.Parallel()
	printersEnd, port, err := pty.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer printersEnd.Close()
	defer port.Close()
	fake, p := printertest.New(t), printerAt(port.Name())
	go fake.Serve(printersEnd)
	if err := p.Print(t.Context(), sample); err != nil {
		t.Fatal(err)
	}
	wantSample(t, fake.Await(1)[0])
	fake.Set(printertest.NoPaper)
	if err := p.Check(t.Context()); !errors.Is(err, ErrNoPaper) {
		t.Errorf("without paper: %v", err)
	}
}

func TestAMissingDeviceIsReportedAndNoFileTakesItsPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lp0")
	if err := printerAt(path).Print(t.Context(), sample); err == nil || !strings.Contains(err.Error(), "is not there") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("a file was made")
	}
}

func TestTroubleIsNamedAndNoReceiptComesOutLater(t *testing.T) {
	t.Parallel()
	fake := printertest.New(t)
	p := printerAt(fake.Address)
	wantTrouble := func(want string) {
		t.Helper()
		err := p.Print(t.Context(), sample)
		if err == nil || !strings.Contains(err.Error(), want) || !errors.Is(p.State().Trouble, err) {
			t.Errorf("want %q, got %v with the state %v", want, err, p.State())
		}
	}
	for want, condition := range map[string]printertest.Condition{"paper;": printertest.NoPaper, "cover": printertest.CoverOpen, "jam": printertest.Jammed} {
		fake.Set(condition)
		wantTrouble(want)
	}
	fake.SwitchOff()
	wantTrouble("switch it on")

	fake.Set(printertest.Ready)
	fake.SwitchOn()
	if err := p.Print(t.Context(), sample); err != nil || p.State().Trouble != nil {
		t.Errorf("afterwards: %v, with the state %v", err, p.State())
	}
	wantSample(t, fake.Await(1)[0])
}

func TestNoTextBecomesACommandOrOverflowsARow(t *testing.T) {
	t.Parallel()
	text := "\x1bp\x00\x19\xfa \x1dV\x00 \x10\x14\x01\x00\x01 \xff\xfe" // these open the drawer, cut, and open it again
	var all strings.Builder
	for r := range rune(0x3000) {
		all.WriteRune(r)
	}
	var lines []books.Line
	for _, kind := range []books.LineKind{books.LineHeading, books.LineText, books.LineField, books.LineTotal, books.LineOutcome, books.LineQRCode} {
		lines = append(lines, books.Line{Kind: kind, Label: text, Text: text}, books.Line{Kind: kind, Label: all.String(), Text: all.String()})
	}
	fake := printertest.New(t) // it fails the test on an unknown command
	if err := printerAt(fake.Address).Print(t.Context(), lines); err != nil {
		t.Fatal(err)
	}
	for _, row := range fake.Await(1)[0].Rows {
		if utf8.RuneCountInString(row) > 32 {
			t.Fatalf("the row %q is too long", row)
		}
	}
}

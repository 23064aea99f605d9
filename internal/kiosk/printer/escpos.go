package printer

// This file turns the lines of a receipt into ESC/POS. The comments give each command's name in Epson's reference.

import (
	"bytes"
	"strings"

	"fancash-kiosk/internal/shared/books"
)

const (
	initialize   = "\x1b@"      // ESC @
	codePage850  = "\x1bt\x02"  // ESC t: PC850, which has every Spanish letter
	centre       = "\x1ba\x01"  // ESC a
	normalType   = "\x1b!\x00"  // ESC !
	largeType    = "\x1b!\x18"  // ESC !: bold and of double height. The width stays, and so does the number of columns.
	feedPastTear = "\x1bd\x04"  // ESC d: four lines, for a printer with a tear bar and no cutter
	feedAndCut   = "\x1dVB\x00" // GS V, function B: a partial cut

	// The functions of GS ( k for a QR code, each with its parameters.
	qrModel2      = "A2\x00" // function 165
	qrModuleSize  = "C\x06"  // function 167: six dots, about 0.75 mm
	qrCorrectionM = "E1"     // function 169
	qrStore       = "P0"     // function 180, followed by the data
	qrPrint       = "Q0"     // function 181

	// maxQRBytes keeps the code narrower than a 58 mm roll. A sale's id is much shorter.
	maxQRBytes = 64
)

// job collects the bytes of one receipt.
type job struct {
	bytes.Buffer
	columns int
}

// encode gives the bytes that print the lines and cut the paper.
func encode(lines []books.Line, columns int) []byte {
	j := &job{columns: columns}
	// Rows that are padded to the full width are centred too, so a receipt also lines up on wider paper.
	j.WriteString(initialize + codePage850 + centre)
	for _, line := range lines {
		switch line.Kind {
		case books.LineHeading:
			j.writeLarge(wrap(toCodePage(line.Text), columns))
		case books.LineText:
			j.writeRows(wrap(toCodePage(line.Text), columns))
		case books.LineRule:
			j.writeRows([]string{strings.Repeat("-", columns)})
		case books.LineField:
			j.writeRows(j.fieldRows(line))
		case books.LineTotal:
			j.writeLarge(j.fieldRows(line))
		case books.LineOutcome:
			j.writeLarge(wrap(toCodePage(strings.ToUpper(line.Text)), columns))
		case books.LineQRCode:
			j.writeQRCode(toCodePage(line.Text))
		}
	}
	j.WriteString(feedPastTear + feedAndCut)
	return j.Bytes()
}

func (j *job) writeRows(rows []string) {
	for _, row := range rows {
		j.WriteString(row + "\n")
	}
}

func (j *job) writeLarge(rows []string) {
	j.WriteString(largeType)
	j.writeRows(rows)
	j.WriteString(normalType)
}

// fieldRows puts the label on the left and the text on the right. If the text does
// not fit beside the label's last row, it gets rows of its own.
func (j *job) fieldRows(line books.Line) []string {
	rows, text := wrap(toCodePage(line.Label), j.columns), toCodePage(line.Text)
	pad := func(used int) string { return strings.Repeat(" ", j.columns-used) }
	if last := len(rows) - 1; last >= 0 && len(rows[last])+1+len(text) <= j.columns {
		rows[last] += pad(len(rows[last])+len(text)) + text
		text = ""
	}
	for i, row := range rows {
		rows[i] = row + pad(len(row))
	}
	for _, row := range wrap(text, j.columns) {
		rows = append(rows, pad(len(row))+row)
	}
	return rows
}

func (j *job) writeQRCode(data string) {
	if data == "" || len(data) > maxQRBytes {
		return
	}
	j.WriteString("\n") // the printer adds no quiet zone
	for _, function := range []string{qrModel2, qrModuleSize, qrCorrectionM, qrStore + data, qrPrint} {
		j.WriteString("\x1d(k")
		j.Write([]byte{byte(1 + len(function)), 0, '1'}) // the length in two bytes, and the symbol type
		j.WriteString(function)
	}
	j.WriteString("\n")
}

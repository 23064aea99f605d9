// Package printertest is a pretend ESC/POS printer. It knows only the commands that a
// receipt needs, and fails the test on any other, such as the one that opens a cash drawer.
package printertest

import (
	"bufio"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
)

// Condition is what the printer says when it is asked for its status.
type Condition struct{ offlineCause, paperSensor byte }

// The conditions.
var (
	Ready     = Condition{0x12, 0x12}
	PaperLow  = Condition{0x12, 0x1e}
	NoPaper   = Condition{0x32, 0x7e}
	CoverOpen = Condition{0x16, 0x12}
	Jammed    = Condition{0x52, 0x12}
	Silent    = Condition{} // it prints, and never answers
)

// Receipt is what was printed up to a cut.
type Receipt struct {
	Rows   []string
	QRCode string
}

// Text gives the rows as one line, with single spaces.
func (r Receipt) Text() string { return strings.Join(strings.Fields(strings.Join(r.Rows, " ")), " ") }

// Printer keeps what it has printed.
type Printer struct {
	Address string // for printer.address

	t        testing.TB
	listener net.Listener

	mu        sync.Mutex // guards the fields below
	condition Condition
	receipts  []Receipt
}

// New switches on a printer on a loopback port.
func New(t testing.TB) *Printer {
	p := &Printer{Address: "tcp://127.0.0.1:0", t: t, condition: Ready}
	p.SwitchOn()
	t.Cleanup(p.SwitchOff)
	return p
}

// SwitchOn listens at the printer's address. Like a real printer, it serves one connection at a time.
func (p *Printer) SwitchOn() {
	listener, err := net.Listen("tcp", strings.TrimPrefix(p.Address, "tcp://"))
	if err != nil {
		p.t.Fatal(err)
	}
	p.listener, p.Address = listener, "tcp://"+listener.Addr().String()
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			p.Serve(conn)
			_ = conn.Close()
		}
	}()
}

// SwitchOff stops listening.
func (p *Printer) SwitchOff() { _ = p.listener.Close() }

// Set changes what the printer reports.
func (p *Printer) Set(condition Condition) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.condition = condition
}

// Await waits for that many receipts, and fails the test if there are more.
func (p *Printer) Await(count int) []Receipt {
	p.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); ; time.Sleep(5 * time.Millisecond) {
		p.mu.Lock()
		receipts := slices.Clone(p.receipts)
		p.mu.Unlock()
		if len(receipts) == count {
			return receipts
		}
		if len(receipts) > count || time.Now().After(deadline) {
			p.t.Fatalf("want %d receipts, got %q", count, receipts)
		}
	}
}

// Serve obeys commands until the connection ends.
func (p *Printer) Serve(conn io.ReadWriter) {
	in := bufio.NewReader(conn)
	take := func(n int) []byte {
		taken := make([]byte, n)
		_, _ = io.ReadFull(in, taken) // the next read notices the end
		return taken
	}
	var paper Receipt
	var row, storedCode string
	codePage := charmap.CodePage437
	for {
		first, err := in.ReadByte()
		switch {
		case err != nil:
			return
		case first == '\n':
			paper.Rows, row = append(paper.Rows, row), ""
			continue
		case first >= ' ':
			row += string(codePage.DecodeByte(first))
			continue
		}
		switch command := string(rune(first)) + string(take(1)); command {
		case "\x1b@":
			codePage = charmap.CodePage437
		case "\x1ba", "\x1b!", "\x1bd": // alignment, type and feed
			take(1)
		case "\x1bt":
			if take(1)[0] == 2 {
				codePage = charmap.CodePage850
			}
		case "\x10\x04":
			p.answer(conn, take(1)[0])
		case "\x1d(":
			header := take(3)
			function := string(take(int(header[1]) + 256*int(header[2])))
			if data, isStore := strings.CutPrefix(function, "1P0"); isStore {
				storedCode = data
			} else if function == "1Q0" {
				paper.QRCode = storedCode
			}
		case "\x1dV":
			take(2)
			p.cut(paper)
			paper = Receipt{}
		default:
			p.t.Errorf("the printer was sent the command %q", command)
		}
	}
}

func (p *Printer) cut(paper Receipt) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.receipts = append(p.receipts, paper)
}

func (p *Printer) answer(w io.Writer, question byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if status := map[byte]byte{2: p.condition.offlineCause, 4: p.condition.paperSensor}[question]; status != 0 {
		_, _ = w.Write([]byte{status}) // the next read notices the end
	}
}

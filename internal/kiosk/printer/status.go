package printer

// This file asks a printer for its status, with the real-time command DLE EOT.

import (
	"errors"
	"io"
	"time"
)

const (
	askOfflineCause = "\x10\x04\x02"
	coverOpen       = 0x04
	stoppedForPaper = 0x20
	hasError        = 0x40

	askPaperSensor = "\x10\x04\x04"
	paperAbsent    = 0x60

	// Four bits are the same in every answer, which tells an answer from other bytes.
	fixedBits, fixedValue = 0x93, 0x12

	// answerLimit is how long a printer may take to answer. One that stays silent is still sent its receipts.
	answerLimit = 500 * time.Millisecond
	// emptyReadPause is the wait after a read of no bytes, which a USB printer gives while it has nothing to say.
	emptyReadPause = 20 * time.Millisecond
)

// ErrNoPaper says that the printer has run out of paper.
var ErrNoPaper = errors.New("it is out of paper; put in a new roll")

var (
	errCoverOpen = errors.New("its cover is open; close it")
	errFault     = errors.New("it reports a fault; clear any paper jam, and switch it off and on")
)

// askStatus reports whether the printer answers. The error says why it cannot print.
func askStatus(c connection) (answered bool, err error) {
	if !c.canAnswer() {
		return false, nil
	}
	cause, answered, err := ask(c, askOfflineCause)
	switch {
	case !answered:
		return false, err
	case cause&stoppedForPaper != 0:
		return true, ErrNoPaper
	case cause&coverOpen != 0:
		return true, errCoverOpen
	case cause&hasError != 0:
		return true, errFault
	}
	paper, _, err := ask(c, askPaperSensor)
	if paper&paperAbsent != 0 {
		return true, ErrNoPaper
	}
	return true, err
}

func ask(c connection, question string) (answer byte, answered bool, err error) {
	if err := send(c, []byte(question)); err != nil {
		return 0, false, err
	}
	deadline := time.Now().Add(answerLimit)
	_ = c.SetReadDeadline(deadline) // a device that has no deadlines does not block either
	var got [1]byte
	for time.Now().Before(deadline) {
		_, err := c.Read(got[:])
		switch {
		case errors.Is(err, io.EOF):
			time.Sleep(emptyReadPause)
		case err != nil:
			return 0, false, nil //nolint:nilerr // the time is up, or this printer cannot be read
		case got[0]&fixedBits == fixedValue:
			return got[0], true, nil
		}
	}
	return 0, false, nil
}

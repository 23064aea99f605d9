// Package barcode reads scans from a barcode scanner, in USB serial mode or in keyboard mode.
package barcode

import (
	"errors"
	"fmt"
	"io/fs"

	"go.bug.st/serial"
)

// baudRate is most scanners' factory setting. A USB CDC scanner ignores it.
const baudRate = 9600

// Port is an open scanner. It belongs to one goroutine.
type Port struct {
	path   string
	port   serial.Port
	framer framer
	buffer [1024]byte
}

// Open opens the scanner at path. Its errors name the cause and the remedy.
func Open(path string) (*Port, error) {
	port, err := serial.Open(path, &serial.Mode{BaudRate: baudRate})
	if err != nil {
		return nil, explain(path, err)
	}
	// Discard what was scanned before the port was opened: it is not the present customer's
	// code.
	if err := errors.Join(port.ResetInputBuffer(), port.SetReadTimeout(pause)); err != nil {
		_ = port.Close()
		return nil, explain(path, err)
	}
	return &Port{path: path, port: port}, nil
}

// Read waits a tenth of a second at most, and returns the scans that were
// completed meanwhile. After an error the port is of no more use.
func (p *Port) Read() ([]string, error) {
	n, err := p.port.Read(p.buffer[:])
	if err != nil {
		return nil, fmt.Errorf("barcode scanner %s was unplugged: plug it in again", p.path)
	}
	if n == 0 {
		return p.framer.recordSilence(pause), nil
	}
	return p.framer.write(p.buffer[:n]), nil
}

// Close closes the port.
func (p *Port) Close() { _ = p.port.Close() }

func explain(path string, err error) error {
	portErr, _ := errors.AsType[*serial.PortError](err)
	is := func(code serial.PortErrorCode) bool { return portErr != nil && portErr.Code() == code }
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("barcode scanner %s is not there: plug it in and set it to USB serial (CDC) mode, or check scanner.serial in the config", path)
	case errors.Is(err, fs.ErrPermission), is(serial.PermissionDenied):
		return fmt.Errorf("barcode scanner %s: permission denied: add this user to the group dialout; the service may open only ttyACM and ttyUSB devices", path)
	case is(serial.PortBusy):
		return fmt.Errorf("barcode scanner %s is busy: stop the other program that uses it", path)
	case is(serial.InvalidSerialPort):
		return fmt.Errorf("%s is not a serial port: set scanner.serial to a name in /dev/serial/by-id", path)
	default:
		return fmt.Errorf("barcode scanner %s failed (%w): plug it in again", path, err)
	}
}

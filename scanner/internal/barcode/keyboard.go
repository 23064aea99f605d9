package barcode

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"
	"time"

	"fancash-kiosk/internal/base/evdev"
)

// Keyboard is an open keyboard-mode scanner. It belongs to one goroutine.
type Keyboard struct {
	path    string
	device  *evdev.Keyboard
	events  chan []evdev.Event // closed when the device is gone
	framer  keyFramer
	lastKey time.Time
}

// OpenKeyboard opens the scanner at path, and keeps its keys from every other program. Its
// errors name the cause and the remedy.
func OpenKeyboard(path string) (*Keyboard, error) {
	device, err := evdev.Open(path)
	if err != nil {
		return nil, explainKeyboard(path, err)
	}
	if err := device.Grab(); err != nil {
		device.Close()
		return nil, explainKeyboard(path, err)
	}
	k := &Keyboard{path: path, device: device, events: make(chan []evdev.Event, maxScan)}
	go k.receive()
	return k, nil
}

// receive empties the kernel's queue without a pause, because that queue holds only about
// a dozen characters.
func (k *Keyboard) receive() {
	defer close(k.events)
	for {
		events, err := k.device.Read()
		if err != nil {
			return
		}
		if len(events) > 0 {
			k.events <- events
		}
	}
}

// Read waits a tenth of a second at most, and returns the scans that were
// completed meanwhile. After an error the scanner is of no more use.
func (k *Keyboard) Read() ([]string, error) {
	select {
	case events, open := <-k.events:
		if !open {
			return nil, fmt.Errorf("barcode scanner %s was unplugged: plug it in again", k.path)
		}
		k.lastKey = time.Now()
		return k.framer.write(events), nil
	case <-time.After(pause):
		if len(k.events) > 0 { // the process was held up, and the scanner was not
			return nil, nil
		}
		return k.framer.recordSilence(time.Since(k.lastKey)), nil
	}
}

// Close gives the scanner back.
func (k *Keyboard) Close() {
	k.device.Close()
	for range k.events { // receive may be waiting to send
	}
}

func explainKeyboard(path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENODEV), errors.Is(err, syscall.ENXIO):
		return fmt.Errorf("barcode scanner %s is not there: plug it in, or find it again with `fancash-kiosk setup --keyboard find`", path)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("barcode scanner %s: permission denied: restart the service, which is then given that device; outside the service, add this user to the group input", path)
	case errors.Is(err, syscall.EBUSY):
		return fmt.Errorf("barcode scanner %s is busy: stop the other program that uses it", path)
	case errors.Is(err, evdev.ErrNotKeyboard):
		return fmt.Errorf("%s is not a keyboard-mode scanner: find the scanner with `fancash-kiosk setup --keyboard find`", path)
	default:
		return fmt.Errorf("barcode scanner %s failed (%w): plug it in again", path, err)
	}
}

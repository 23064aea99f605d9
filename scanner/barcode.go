package scanner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fancash-kiosk/scanner/internal/barcode"
	"fancash-kiosk/scanner/internal/guard"
)

// barcodeCallTimeout is far longer than any call takes on a working barcode scanner.
const barcodeCallTimeout = 5 * time.Second

// barcodeScanner is a barcode scanner in serial mode or in keyboard mode.
type barcodeScanner struct {
	path      string // empty if the lane has none
	open      func(path string) (scanReader, error)
	statusIn  func(*Status) *DeviceStatus
	reporting stallTimer
}

// scanReader is an open barcode scanner.
type scanReader interface {
	Read() ([]string, error)
	Close()
}

func openSerial(path string) (scanReader, error)   { return barcode.Open(path) }
func openKeyboard(path string) (scanReader, error) { return barcode.OpenKeyboard(path) }

func (b *barcodeScanner) firstStatus() DeviceStatus {
	if b.path == "" {
		return DeviceStatus{State: Off}
	}
	return DeviceStatus{State: Starting, Device: b.path}
}

// listen keeps a barcode scanner open and reports what it sends.
func (s *Scanner) listen(ctx context.Context, device *barcodeScanner) {
	var supervisor guard.Supervisor
	for ctx.Err() == nil {
		g, err := supervisor.NewGuard(device.path)
		if err == nil {
			err = s.readScans(ctx, device, g)
		}
		if errors.Is(err, guard.ErrHung) || errors.Is(err, guard.ErrPanic) {
			err = fmt.Errorf("barcode scanner %s %w: unplug it and plug it in again", device.path, err)
		}
		if err != nil {
			s.setBarcodeScanner(device, DeviceStatus{State: Lost, Device: device.path, Detail: err.Error()})
		}
		sleep(ctx, retryEvery)
	}
}

func (s *Scanner) readScans(ctx context.Context, device *barcodeScanner, g *guard.Guard) error {
	var reader scanReader // use only inside g.Do, because a hung call may still write to it
	defer func() {
		_ = g.Do(barcodeCallTimeout, func() error {
			if reader != nil {
				reader.Close()
			}
			return nil
		})
	}()
	err := g.Do(barcodeCallTimeout, func() error {
		opened, err := device.open(device.path)
		if err == nil {
			reader = opened
		}
		return err
	})
	if err != nil {
		return err
	}
	s.setBarcodeScanner(device, DeviceStatus{State: Working, Device: device.path})
	for ctx.Err() == nil {
		var texts []string
		if err := g.Do(barcodeCallTimeout, func() (err error) { texts, err = reader.Read(); return err }); err != nil {
			return err
		}
		device.reporting.start()
		for _, text := range texts {
			s.report(Scan{Text: text, Source: FromSerial})
		}
		device.reporting.stop()
	}
	return nil
}

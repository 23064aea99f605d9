package scanner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fancash-kiosk/scanner/internal/barcode"
	"fancash-kiosk/scanner/internal/guard"
)

// portCallTimeout is far longer than any call takes on a working port.
const portCallTimeout = 5 * time.Second

// listenSerial keeps the barcode scanner open and reports what it sends.
func (s *Scanner) listenSerial(ctx context.Context) {
	var supervisor guard.Supervisor
	for ctx.Err() == nil {
		g, err := supervisor.NewGuard(s.opts.Serial)
		if err == nil {
			err = s.readPort(ctx, g)
		}
		if errors.Is(err, guard.ErrHung) || errors.Is(err, guard.ErrPanic) {
			err = fmt.Errorf("barcode scanner %s %w: unplug it and plug it in again", s.opts.Serial, err)
		}
		if err != nil {
			s.setSerial(DeviceStatus{State: Lost, Device: s.opts.Serial, Detail: err.Error()})
		}
		sleep(ctx, retryEvery)
	}
}

func (s *Scanner) readPort(ctx context.Context, g *guard.Guard) error {
	var port *barcode.Port // use only inside g.Do, because a hung call may still write to it
	defer func() {
		_ = g.Do(portCallTimeout, func() error {
			if port != nil {
				port.Close()
			}
			return nil
		})
	}()
	if err := g.Do(portCallTimeout, func() (err error) { port, err = barcode.Open(s.opts.Serial); return err }); err != nil {
		return err
	}
	s.setSerial(DeviceStatus{State: Working, Device: s.opts.Serial})
	for ctx.Err() == nil {
		var texts []string
		if err := g.Do(portCallTimeout, func() (err error) { texts, err = port.Read(); return err }); err != nil {
			return err
		}
		s.listening.start()
		for _, text := range texts {
			s.report(Scan{Text: text, Source: FromSerial})
		}
		s.listening.stop()
	}
	return nil
}

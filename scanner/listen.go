package scanner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fancash-kiosk/scanner/internal/barcode"
	"fancash-kiosk/scanner/internal/guard"
)

// portLimit is far above any call on a port that works.
const portLimit = 5 * time.Second

// listen keeps the barcode scanner open and reports what it sends.
func (s *Scanner) listen(ctx context.Context) {
	var post guard.Post
	for ctx.Err() == nil {
		g, err := post.Guard(s.opts.Serial)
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
	var port *barcode.Port // only for the guard's calls
	defer func() {
		_ = g.Do(portLimit, func() error {
			if port != nil {
				port.Close()
			}
			return nil
		})
	}()
	if err := g.Do(portLimit, func() (err error) { port, err = barcode.Open(s.opts.Serial); return err }); err != nil {
		return err
	}
	s.setSerial(DeviceStatus{State: Working, Device: s.opts.Serial})
	for ctx.Err() == nil {
		var texts []string
		if err := g.Do(portLimit, func() (err error) { texts, err = port.Read(); return err }); err != nil {
			return err
		}
		s.listening.beat()
		for _, text := range texts {
			s.report(Scan{Text: text, Source: FromSerial})
		}
		s.listening.rest()
	}
	return nil
}

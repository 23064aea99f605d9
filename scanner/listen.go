package scanner

import (
	"context"

	"fancash-kiosk/scanner/internal/barcode"
)

// listen keeps the barcode scanner open and reports what it sends.
func (s *Scanner) listen(ctx context.Context) {
	for ctx.Err() == nil {
		s.listening.beat()
		if err := s.readPort(ctx); err != nil {
			s.setStatus(FromSerial, DeviceStatus{State: Lost, Device: s.opts.Serial, Detail: err.Error()})
		}
		s.listening.sleep(ctx, retryEvery)
	}
}

func (s *Scanner) readPort(ctx context.Context) error {
	port, err := barcode.Open(s.opts.Serial)
	if err != nil {
		return err
	}
	defer port.Close()
	s.setStatus(FromSerial, DeviceStatus{State: Working, Device: s.opts.Serial})
	for ctx.Err() == nil {
		s.listening.beat()
		texts, err := port.Read()
		if err != nil {
			return err
		}
		for _, text := range texts {
			s.report(Scan{Text: text, Source: FromSerial})
		}
	}
	return nil
}

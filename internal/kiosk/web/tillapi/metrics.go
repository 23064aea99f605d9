package tillapi

import (
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

func (s *Server) metrics() rest.Handler { return service.Metrics(s.collect) }

// collect derives the metrics from the status. The route needs no token, so no
// label may contain anything that a till or a customer supplied.
func (s *Server) collect(m service.Meter) {
	status, counts := s.Status(), s.Kiosk.Status().Counts

	for _, result := range []redeem.ScanResult{redeem.ScanFanCash, redeem.ScanNotFanCash, redeem.ScanCrowded} {
		m.Counter("scans_total", "Codes read.", float64(counts.Scans[result]), map[string]string{"result": string(result)})
	}
	for _, outcome := range books.Outcomes {
		if outcome != redeem.Waiting {
			m.Counter("sales_total", "Outcomes given; a cancelled sale counts under its earlier outcome too.",
				float64(counts.Sales[outcome]), map[string]string{"outcome": string(outcome)})
		}
	}
	m.Warnings("warning", warning.Lane, status.Warnings)
	m.Counter("camera_frames_total", "Frames from the camera.", float64(s.Scanner.Status().Frames), nil)
	m.Flag("camera_up", "1 while the camera delivers frames.", status.Camera.State == scanner.Working)
	m.Flag("serial_up", "1 while the serial scanner is open.", status.Serial.State == scanner.Working)
	m.Flag("keyboard_up", "1 while the keyboard-mode scanner is open.", status.Keyboard.State == scanner.Working)
	m.Flag("link_up", "1 while Fanatics answers.", status.Link.State == redeem.LinkUp)
	m.Gauge("link_down_seconds", "How long the present outage has lasted.", float64(status.Link.DownSeconds))
	m.Gauge("queue_sales", "Sales accepted offline and not yet collected.", float64(status.Queue.Queued))
	m.Gauge("queue_cents", "What those sales add up to.", float64(status.Queue.QueuedAmount/redeem.Cent))
	m.Gauge("unsettled_sales", "Sales with calls still to make.", float64(status.Queue.Unsettled))
	m.Gauge("attention_sales", "Sales that need a manager's attention.", float64(status.NeedsAttention))
}

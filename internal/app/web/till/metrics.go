package till

import (
	"net/http"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/app/web/rest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

func (s *Server) metrics() rest.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(prometheus.CollectorFunc(s.collect), collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	serve := promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, DisableCompression: true})
	return func(w http.ResponseWriter, r *http.Request) error {
		serve.ServeHTTP(w, r)
		return nil
	}
}

// collect reads the metrics off the status. The route needs no token, so no
// label holds anything that a till or a customer supplied.
func (s *Server) collect(out chan<- prometheus.Metric) {
	emit := func(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("fancash_"+name, help, nil, labels), kind, value)
	}
	gauge := func(name, help string, value float64) { emit(prometheus.GaugeValue, name, help, value, nil) }
	status, counts := s.Status(), s.Kiosk.Status().Counts

	for _, result := range []redeem.ScanResult{redeem.ScanFanCash, redeem.ScanNotFanCash, redeem.ScanCrowded} {
		emit(prometheus.CounterValue, "scans_total", "Codes read.", float64(counts.Scans[result]), prometheus.Labels{"result": string(result)})
	}
	for _, outcome := range books.Outcomes {
		if outcome != redeem.Waiting {
			emit(prometheus.CounterValue, "sales_total", "Outcomes given; a cancelled sale counts under its earlier outcome too.",
				float64(counts.Sales[outcome]), prometheus.Labels{"outcome": string(outcome)})
		}
	}
	for _, code := range health.Codes {
		raised := slices.ContainsFunc(status.Warnings, func(w health.Warning) bool { return w.Code == code })
		emit(prometheus.GaugeValue, "warning", "1 while the warning is raised.", oneIf(raised), prometheus.Labels{"code": string(code)})
	}
	emit(prometheus.CounterValue, "camera_frames_total", "Frames from the camera.", float64(s.Scanner.Status().Frames), nil)
	gauge("camera_up", "1 while the camera delivers frames.", oneIf(status.Camera.State == scanner.Working))
	gauge("serial_up", "1 while the serial scanner is open.", oneIf(status.Serial.State == scanner.Working))
	gauge("link_up", "1 while Fanatics answers.", oneIf(status.Link.State == redeem.LinkUp))
	gauge("link_down_seconds", "How long the present outage has lasted.", float64(status.Link.DownSeconds))
	gauge("queue_sales", "Sales accepted offline and not yet collected.", float64(status.Queue.Queued))
	gauge("queue_cents", "What those sales add up to.", float64(status.Queue.QueuedAmount/redeem.Cent))
	gauge("unsettled_sales", "Sales with calls still to make.", float64(status.Queue.Unsettled))
	gauge("attention_sales", "Sales that need a manager's attention.", float64(status.NeedsAttention))
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

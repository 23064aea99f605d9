package service

import (
	"net/http"
	"slices"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/rest"
)

// Metrics serves what collect emits, with the process's own metrics.
func Metrics(collect func(Meter)) rest.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(prometheus.CollectorFunc(func(out chan<- prometheus.Metric) { collect(Meter{out}) }),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	serve := promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4, DisableCompression: true})
	return func(w http.ResponseWriter, r *http.Request) error {
		serve.ServeHTTP(w, r)
		return nil
	}
}

// Meter emits metrics, each under the prefix "fancash_".
type Meter struct{ out chan<- prometheus.Metric }

func (m Meter) emit(kind prometheus.ValueType, name, help string, value float64, labels map[string]string) {
	m.out <- prometheus.MustNewConstMetric(prometheus.NewDesc("fancash_"+name, help, nil, labels), kind, value)
}

// Counter emits a value that only grows.
func (m Meter) Counter(name, help string, value float64, labels map[string]string) {
	m.emit(prometheus.CounterValue, name, help, value, labels)
}

// Gauge emits a value that can go up and down.
func (m Meter) Gauge(name, help string, value float64) {
	m.emit(prometheus.GaugeValue, name, help, value, nil)
}

// Flag emits 1 or 0.
func (m Meter) Flag(name, help string, set bool) { m.Gauge(name, help, oneIf(set)) }

// Warnings emits a flag for each code that the source declares, so that a warning which is not raised shows as 0.
func (m Meter) Warnings(name string, source warning.Source, raised []warning.Warning) {
	for _, code := range warning.Codes(source) {
		set := slices.ContainsFunc(raised, func(w warning.Warning) bool { return w.Code == code })
		m.emit(prometheus.GaugeValue, name, "1 while the warning is raised.", oneIf(set), map[string]string{"code": string(code)})
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

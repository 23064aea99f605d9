package stadium

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"
)

// Alert is a message that the hub has posted to an [AlertReceiver].
type Alert struct {
	Time     time.Time `json:"time"`
	State    string    `json:"state"` // "firing", "resolved" or "test"
	Code     string    `json:"code"`
	Severity string    `json:"severity"`
	Lanes    []string  `json:"lanes"`
	Text     string    `json:"text"`
}

// AlertReceiver stands in for a chat service's webhook, on loopback.
type AlertReceiver struct {
	URL string // for alerts.webhook_url

	server  *http.Server
	serving sync.WaitGroup

	mu     sync.Mutex // guards alerts
	alerts []Alert
}

const (
	keptAlerts   = 100
	maxAlertSize = 1 << 20
)

// ReceiveAlerts listens until Close. It calls onAlert, unless that is nil, with each alert.
func ReceiveAlerts(onAlert func(Alert)) (*AlertReceiver, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("listen for alerts: %w", err)
	}
	r := &AlertReceiver{URL: "http://" + listener.Addr().String() + "/alerts"}
	mux := http.NewServeMux()
	mux.HandleFunc("POST /alerts", func(w http.ResponseWriter, req *http.Request) {
		var alert Alert
		if err := json.NewDecoder(http.MaxBytesReader(w, req.Body, maxAlertSize)).Decode(&alert); err != nil {
			http.Error(w, "The body is not an alert in JSON.", http.StatusBadRequest)
			return
		}
		r.keep(alert)
		if onAlert != nil {
			onAlert(alert)
		}
	})
	r.server = &http.Server{Handler: mux, ReadHeaderTimeout: 5 * time.Second}
	r.serving.Go(func() { _ = r.server.Serve(listener) }) // it ends with Close
	return r, nil
}

func (r *AlertReceiver) keep(alert Alert) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.alerts = append(r.alerts, alert)
	r.alerts = r.alerts[max(0, len(r.alerts)-keptAlerts):]
}

// Alerts returns the last hundred alerts, oldest first.
func (r *AlertReceiver) Alerts() []Alert {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.alerts)
}

// Close stops listening.
func (r *AlertReceiver) Close() {
	_ = r.server.Close() // the receiver has nothing to lose
	r.serving.Wait()
}

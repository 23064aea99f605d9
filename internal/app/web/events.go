package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"
)

const (
	// eventHeartbeat lets a client notice a lost daemon, and keeps times fresh.
	eventHeartbeat = 2 * time.Second
	// eventGap keeps a draining queue from flooding a screen.
	eventGap = 30 * time.Millisecond
	// writePatience is how long a client may leave a stream unread.
	writePatience = time.Minute
)

func (s *Server) status(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, s.Status())
}

func (s *Server) healthz(w http.ResponseWriter, _ *http.Request) error {
	if s.Stalled() {
		return problem(http.StatusServiceUnavailable, codeStalled, "One of the daemon's loops has stopped. Restart it.")
	}
	return writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}

func (s *Server) events(w http.ResponseWriter, r *http.Request) error {
	return stream(s, w, r, "status", s.Status)
}

// stream sends the state as server-sent events: at once, on each change, and
// at every heartbeat.
func stream[T any](s *Server, w http.ResponseWriter, r *http.Request, event string, state func() T) error {
	release, err := s.streams.take("streams")
	if err != nil {
		return err
	}
	defer release()
	w.Header().Set("Content-Type", "text/event-stream")
	heartbeat := time.NewTicker(eventHeartbeat)
	defer heartbeat.Stop()
	for last := []byte(nil); ; {
		kioskChanged, devicesChanged := s.Kiosk.Changed(), s.devicesChanged.next()
		data, err := json.Marshal(state())
		if err != nil {
			return err
		}
		if !bytes.Equal(data, last) && !sendEvent(w, event, data) {
			return nil
		}
		last = data
		time.Sleep(eventGap)
		select {
		case <-kioskChanged:
		case <-devicesChanged:
		case <-heartbeat.C:
			last = nil
		case <-r.Context().Done():
			return nil
		case <-s.closing.Done():
			return nil
		}
	}
}

func sendEvent(w http.ResponseWriter, event string, data []byte) (delivered bool) {
	_, err := fmt.Fprintf(impatientWriter{w}, "retry: 1000\nevent: %s\ndata: %s\n\n", event, data)
	return err == nil && http.NewResponseController(w).Flush() == nil
}

// impatientWriter fails once the client stops reading, which frees its slot.
type impatientWriter struct{ w http.ResponseWriter }

func (i impatientWriter) Write(p []byte) (int, error) {
	_ = http.NewResponseController(i.w).SetWriteDeadline(time.Now().Add(writePatience)) // not every writer has one
	return i.w.Write(p)
}

// notifier closes a channel at each change. Its zero value is ready.
type notifier struct {
	mu      sync.Mutex
	changed chan struct{}
}

func (n *notifier) next() <-chan struct{} {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.changed == nil {
		n.changed = make(chan struct{})
	}
	return n.changed
}

func (n *notifier) notify() {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.changed != nil {
		close(n.changed)
		n.changed = nil
	}
}

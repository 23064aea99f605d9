package rest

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

// Stream sends the state as server-sent events: at once, on each change, and
// at every heartbeat. changes gives two channels that close at the next change.
func Stream[T any](l *Limits, w http.ResponseWriter, r *http.Request, event string, state func() T, changes func() (a, b <-chan struct{})) error {
	release, err := l.streams.take("streams")
	if err != nil {
		return err
	}
	defer release()
	w.Header().Set("Content-Type", "text/event-stream")
	heartbeat := time.NewTicker(eventHeartbeat)
	defer heartbeat.Stop()
	for last := []byte(nil); ; {
		changed, otherChanged := changes()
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
		case <-changed:
		case <-otherChanged:
		case <-heartbeat.C:
			last = nil
		case <-r.Context().Done():
			return nil
		case <-l.closing.Done():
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

// Notifier closes a channel at each change. Its zero value is ready.
type Notifier struct {
	mu      sync.Mutex
	changed chan struct{}
}

// Next is closed at the next change.
func (n *Notifier) Next() <-chan struct{} {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.changed == nil {
		n.changed = make(chan struct{})
	}
	return n.changed
}

// Notify tells of a change.
func (n *Notifier) Notify() {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.changed != nil {
		close(n.changed)
		n.changed = nil
	}
}

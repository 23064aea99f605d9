package rest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"time"
)

const (
	// eventHeartbeat lets a client notice a lost daemon, and keeps the times on a screen current.
	eventHeartbeat = 2 * time.Second
	// eventGap is the least time between events, so that a draining queue does not flood a screen.
	eventGap = 30 * time.Millisecond
	// writeTimeout is how long a client may leave a stream unread.
	writeTimeout = time.Minute
)

// Stream sends the state as server-sent events: at once, on each change, and
// at every heartbeat. changes returns two channels that close at the next change.
func Stream[T any](l *Limits, w http.ResponseWriter, r *http.Request, event string, state func() T, changes func() (a, b <-chan struct{})) error {
	release, err := l.streams.take("streams")
	if err != nil {
		return err
	}
	defer release()
	w.Header().Set("Content-Type", "text/event-stream")
	heartbeat := time.NewTicker(eventHeartbeat)
	defer heartbeat.Stop()
	var lastSent []byte
	for {
		changed, otherChanged := changes()
		data, err := json.Marshal(state())
		if err != nil {
			return err
		}
		if !bytes.Equal(data, lastSent) {
			delivered := sendEvent(w, event, data)
			if !delivered {
				return nil
			}
		}
		lastSent = data
		time.Sleep(eventGap)
		select {
		case <-changed:
		case <-otherChanged:
		case <-heartbeat.C:
			lastSent = nil // send the state even if it has not changed
		case <-r.Context().Done():
			return nil
		case <-l.closing.Done():
			return nil
		}
	}
}

func sendEvent(w http.ResponseWriter, event string, data []byte) (delivered bool) {
	_, err := fmt.Fprintf(timeoutWriter{w}, "retry: 1000\nevent: %s\ndata: %s\n\n", event, data)
	return err == nil && http.NewResponseController(w).Flush() == nil
}

// timeoutWriter fails when the client stops reading, which frees the stream's slot.
type timeoutWriter struct{ w http.ResponseWriter }

func (t timeoutWriter) Write(p []byte) (int, error) {
	_ = http.NewResponseController(t.w).SetWriteDeadline(time.Now().Add(writeTimeout)) // some writers do not support deadlines
	return t.w.Write(p)
}

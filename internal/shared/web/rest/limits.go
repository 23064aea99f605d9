package rest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Limits on what is open at once, far above what one lane needs.
const (
	maxWaits   = 256
	maxStreams = 32
	maxWait    = 5 * time.Minute
)

// Limits bounds the requests that stay open, across all routes and listeners.
type Limits struct {
	waits, streams slots
	log            *slog.Logger
	closing        context.Context
	close          context.CancelFunc
}

// NewLimits starts with nothing open.
func NewLimits(log *slog.Logger) *Limits {
	l := &Limits{waits: make(slots, maxWaits), streams: make(slots, maxStreams), log: log}
	l.closing, l.close = context.WithCancel(context.Background())
	return l
}

// Close ends open streams and waiting requests, so that the HTTP server can shut down.
func (l *Limits) Close() { l.close() }

// Admit reserves a slot for a request that may take a while, or refuses it if none is free.
func (l *Limits) Admit() (release func(), err error) { return l.waits.take("requests") }

// slots limits how many of something are open.
type slots chan struct{}

func (s slots) take(what string) (release func(), err error) {
	select {
	case s <- struct{}{}:
		return func() { <-s }, nil
	default:
		return nil, sale.Saying(sale.ReasonBusy, "%d %s are open already. Close some, and try again.", cap(s), what)
	}
}

// WaitFor returns a context that ends when the request's wait parameter runs
// out, the client disconnects or the daemon stops.
func (l *Limits) WaitFor(r *http.Request, byDefault time.Duration) (ctx context.Context, done func(), err error) {
	text := cmp.Or(r.URL.Query().Get("wait"), byDefault.String())
	if _, err := strconv.Atoi(text); err == nil {
		text += "s"
	}
	wait, err := time.ParseDuration(text)
	if err != nil || wait < 0 || wait > maxWait {
		return nil, nil, BadRequest("wait must be a length of time from 0s to %v, like 30s.", maxWait)
	}
	release, err := l.Admit()
	if err != nil {
		return nil, nil, err
	}
	ctx, cancel := context.WithTimeout(r.Context(), wait)
	stop := context.AfterFunc(l.closing, cancel)
	return ctx, func() { stop(); cancel(); release() }, nil
}

// LeftOutTrailer is the HTTP trailer that counts the damaged records left out of a download.
const LeftOutTrailer = "Left-Out"

// Download streams a reply, as a file if it has a name. On an error it breaks the
// connection, so that the client cannot mistake a partial download for a complete one.
func (l *Limits) Download(w http.ResponseWriter, contentType, name string, write func(io.Writer) error) error {
	release, err := l.streams.take("streams")
	if err != nil {
		return err
	}
	defer release()
	w.Header().Set("Content-Type", contentType)
	if name != "" {
		w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	}
	if err := write(timeoutWriter{w}); err != nil {
		if !errors.Is(err, context.Canceled) {
			l.log.Error("a download failed", "name", name, "error", err)
		}
		panic(http.ErrAbortHandler)
	}
	return nil
}

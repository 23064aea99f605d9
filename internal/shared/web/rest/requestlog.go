package rest

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"time"
)

// LogRequests logs a line at the debug level when a request ends.
//
// The line has the route's pattern and never the path, the query, a header or
// the body, since any of those may hold a secret or a customer's code. An
// [http.ServeMux] stores the pattern in the request, so next must pass the same
// request to its mux, not a copy.
func LogRequests(log *slog.Logger, next http.Handler) http.Handler {
	if !log.Enabled(context.Background(), slog.LevelDebug) {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		started := time.Now()
		reply := &statusRecorder{ResponseWriter: w}
		// Deferred, because a handler drops a connection by panicking.
		defer func() {
			log.Debug("request", "method", fmt.Sprintf("%.10s", r.Method), "route", routeOf(r),
				"status", reply.status, "took", time.Since(started).Round(time.Microsecond))
		}()
		next.ServeHTTP(reply, r)
	})
}

// routeOf returns the matched pattern without its method, or "none".
func routeOf(r *http.Request) string {
	afterMethod := strings.IndexByte(r.Pattern, ' ') + 1
	return cmp.Or(r.Pattern[afterMethod:], "none")
}

// statusRecorder remembers a reply's status, which is 0 until the reply begins.
type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (s *statusRecorder) WriteHeader(status int) {
	s.status = cmp.Or(s.status, status)
	s.ResponseWriter.WriteHeader(status)
}

func (s *statusRecorder) Write(p []byte) (int, error) {
	s.status = cmp.Or(s.status, http.StatusOK)
	return s.ResponseWriter.Write(p)
}

// Unwrap lets an [http.ResponseController] flush and set deadlines.
func (s *statusRecorder) Unwrap() http.ResponseWriter { return s.ResponseWriter }

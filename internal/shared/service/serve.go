// Package service is what the daemons of a lane and of a hub have in common:
// their secrets, their log, their HTTP servers and their notifications to systemd.
package service

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"
)

// shutdownGrace is how long replies may take to finish after the work has stopped.
const shutdownGrace = 2 * time.Second

// Serve answers on each listener for as long as work runs, so that a request
// that waits for the work gets its answer. If a server fails, work's context is cancelled.
func Serve(ctx context.Context, log *slog.Logger, handlers map[net.Listener]http.Handler, work func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var running sync.WaitGroup
	var servers []*http.Server
	failures := make(chan error, len(handlers))
	for listener, handler := range handlers {
		server := &http.Server{
			Handler: handler, ReadHeaderTimeout: 5 * time.Second, ReadTimeout: 15 * time.Second, IdleTimeout: 2 * time.Minute,
			MaxHeaderBytes: 32 << 10, ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
		}
		servers = append(servers, server)
		running.Go(func() {
			if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
				failures <- err
				stop()
			}
		})
	}
	err := work(ctx)
	grace, cancel := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancel()
	for _, server := range servers {
		running.Go(func() {
			if err := server.Shutdown(grace); err != nil {
				_ = server.Close()
			}
		})
	}
	running.Wait()
	if len(failures) > 0 {
		err = errors.Join(err, <-failures)
	}
	return err
}

package service

import (
	"context"
	"log/slog"
	"os"
	"sync"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

const statusInterval = 2 * time.Second

// NotifySystemd keeps the unit's status line current, and pings the watchdog only while
// the daemon's loops make progress.
func NotifySystemd(ctx context.Context, log *slog.Logger, statusLine func() string, stalled func() bool) {
	if os.Getenv("NOTIFY_SOCKET") == "" {
		return
	}
	notify := func(state string) {
		if _, err := systemd.SdNotify(false, state); err != nil {
			log.Warn("cannot notify systemd", "error", err)
		}
	}
	notify(systemd.SdNotifyReady + "\nSTATUS=" + statusLine())
	var loops sync.WaitGroup
	loops.Go(func() { every(ctx, statusInterval, func() { notify("STATUS=" + statusLine()) }) })
	if limit, err := systemd.SdWatchdogEnabled(false); err == nil && limit > 0 {
		// The watchdog has its own loop, because statusLine can block on a slow disk.
		every(ctx, limit/4, func() {
			if !stalled() {
				notify(systemd.SdNotifyWatchdog)
			}
		})
	}
	loops.Wait()
	notify(systemd.SdNotifyStopping)
}

func every(ctx context.Context, interval time.Duration, do func()) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			do()
		case <-ctx.Done():
			return
		}
	}
}

package daemon

import (
	"context"
	"fmt"
	"os"
	"sync"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
)

const statusInterval = 2 * time.Second

// notifySystemd keeps the unit's status line, and feeds the watchdog only while
// the daemon's loops make progress.
func (d *Daemon) notifySystemd(ctx context.Context) {
	if os.Getenv("NOTIFY_SOCKET") == "" {
		return
	}
	notify := func(state string) {
		if _, err := systemd.SdNotify(false, state); err != nil {
			d.log.Warn("cannot notify systemd", "error", err)
		}
	}
	notify(systemd.SdNotifyReady + "\nSTATUS=" + d.statusLine())
	var loops sync.WaitGroup
	loops.Go(func() { every(ctx, statusInterval, func() { notify("STATUS=" + d.statusLine()) }) })
	if limit, err := systemd.SdWatchdogEnabled(false); err == nil && limit > 0 {
		// A loop of its own, since the status waits for a slow disk.
		every(ctx, limit/4, func() {
			if !d.Stalled() {
				notify(systemd.SdNotifyWatchdog)
			}
		})
	}
	loops.Wait()
	notify(systemd.SdNotifyStopping)
}

func (d *Daemon) statusLine() string {
	s := d.Status()
	return fmt.Sprintf("link %s, camera %s, %d queued, %d need attention", s.Link.State, s.Camera.State, s.Queue.Queued, s.NeedsAttention)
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

package redeem

import (
	"context"
	"time"
)

const (
	firstPrune    = time.Minute
	pruneInterval = time.Hour
	prunePause    = 100 * time.Millisecond // between batches, so that sales get the disk
)

// pruneLoop drops old settled sales. It goes by Fanatics' clock and ours
// together, so that one clock set years ahead cannot empty the journal.
func (k *Kiosk) pruneLoop(ctx context.Context) {
	wait := firstPrune
	for k.opts.Retention > 0 && signal(nil).sleep(ctx, wait) {
		wait = pruneInterval
		if _, known := k.gateway.Time(); !known || k.clock.drift() != 0 {
			continue
		}
		k.mu.Lock()
		dropped, err := k.journal.Prune(k.clock.now().Add(-k.opts.Retention))
		if err != nil {
			_ = k.written(err) // becomes a warning
		}
		k.mu.Unlock()
		if dropped > 0 {
			k.log.Info("old sales dropped", "count", dropped)
			wait = prunePause
		}
	}
}

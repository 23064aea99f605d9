package redeem

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/pace"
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
	for k.opts.Retention > 0 && pace.Sleep(ctx, wait) {
		wait = pruneInterval
		if !k.clock.Confirmed() {
			continue
		}
		var dropped int
		var err error
		k.settler.Exclusively(func() { dropped, err = k.journal.Prune(k.clock.Now().Add(-k.opts.Retention)) })
		if err != nil {
			_ = k.writes.Note(err) // becomes a warning
		}
		if dropped > 0 {
			k.opts.Logger.Info("old sales dropped", "count", dropped)
			wait = prunePause
		}
	}
}

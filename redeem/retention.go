package redeem

import (
	"context"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
)

const (
	firstPrune    = time.Minute
	pruneInterval = time.Hour
	prunePause    = 100 * time.Millisecond // between batches, so that sales get the disk
)

// pruneLoop drops what has grown old. It acts only while Fanatics' clock and
// ours agree, so that one clock set years ahead cannot empty the journal.
func (k *Kiosk) pruneLoop(ctx context.Context) {
	for pause := firstPrune; wait.Sleep(ctx, pause); pause = pruneInterval {
		if k.clock.Confirmed() {
			k.dropOldCredentials()
			for more := k.opts().Retention > 0; more; {
				more = k.dropOldSales() > 0 && wait.Sleep(ctx, prunePause)
			}
		}
	}
}

func (k *Kiosk) dropOldCredentials() {
	flagged, _ := k.memory.Flagged() // the next round tries again
	for _, s := range flagged {
		if s.Settled() && s.Credentials != (Credentials{}) && !sale.NeedsCredentials(&s, k.clock.Now()) {
			_, _ = k.settler.Amend(s.ID, func(sale.Edit) error { return nil }) // any edit drops them
		}
	}
}

func (k *Kiosk) dropOldSales() (dropped int) {
	var err error
	k.settler.Exclusively(func() { dropped, err = k.journal.Prune(k.clock.Now().Add(-k.opts().Retention)) })
	if err != nil {
		_ = k.writes.Track(err) // becomes a warning
	}
	if dropped > 0 {
		k.opts().Logger.Info("old sales dropped", "count", dropped)
	}
	return dropped
}

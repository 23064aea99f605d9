package settler

import (
	"errors"
	"log/slog"
	"sync"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
)

// ErrJournalUncertain says that a write may or may not be on disk. Only
// opening the journal again can tell, so the kiosk stops.
var ErrJournalUncertain = errors.New("the disk failed in the middle of a write")

// WriteStatus knows how the last write to the journal went, whoever made it. Its
// methods are safe for concurrent use.
type WriteStatus struct {
	changed *wait.Broadcast
	log     *slog.Logger
	broken  chan error

	mu  sync.Mutex
	err error
}

// NewWriteStatus notifies changed when writes begin or cease to fail.
func NewWriteStatus(changed *wait.Broadcast, log *slog.Logger) *WriteStatus {
	return &WriteStatus{changed: changed, log: log, broken: make(chan error, 1)}
}

// Track notes the result of a write, and turns a failure into a reason for the cashier.
func (w *WriteStatus) Track(err error) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if errors.Is(w.err, ErrJournalUncertain) {
		return sale.Because(sale.ReasonStopping)
	}
	if (err == nil) != (w.err == nil) {
		w.changed.Notify()
		if err != nil {
			w.log.Error("cannot write the journal", "error", err)
		}
	}
	w.err = err
	switch {
	case errors.Is(err, ErrJournalUncertain):
		w.broken <- err
		return sale.Because(sale.ReasonStopping)
	case err != nil:
		return sale.Because(sale.ReasonJournalFailed)
	}
	return nil
}

// Err is the error of the last write.
func (w *WriteStatus) Err() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.err
}

// Broken receives [ErrJournalUncertain], once.
func (w *WriteStatus) Broken() <-chan error { return w.broken }

// isBroken says that nothing more may be changed or reported, since what is
// on disk is not known.
func (w *WriteStatus) isBroken() bool { return errors.Is(w.Err(), ErrJournalUncertain) }

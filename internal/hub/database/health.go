package database

// This file tracks whether the database takes writes.

import (
	"context"
	"database/sql"
	"errors"
	"sync"
	"time"

	"modernc.org/sqlite"
)

const (
	// slowWrite is how long a write may run before the database counts as silent.
	slowWrite = 5 * time.Second
	// diskFailureLasts is how long a failure of the disk counts, whatever succeeds meanwhile. A full
	// disk may still take a small write, so only the lanes' next tries show whether their sales fit.
	diskFailureLasts = 10 * time.Second
	// testWriteAfter is how long the database may go without a write before [DB.TestWrite] makes one.
	testWriteAfter = 2 * time.Second
)

// failure marks an error of the database, as opposed to an error with which a write's own code gives up.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func isFailure(err error) bool {
	return errors.As(err, new(failure)) || errors.As(err, new(*sqlite.Error))
}

type writeHealth struct {
	mu          sync.Mutex // guards the fields below
	startedAt   time.Time  // of the write that is running, or zero
	committedAt time.Time
	failedAt    time.Time
	failure     error // of the write at failedAt
	wasSlow     bool  // that write waited for at least slowWrite
}

func (h *writeHealth) noteStart() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.startedAt = time.Now()
}

func (h *writeHealth) noteEnd(err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	took := time.Since(h.startedAt)
	h.startedAt = time.Time{}
	switch {
	case isFailure(err):
		h.failure, h.failedAt, h.wasSlow = err, time.Now(), took >= slowWrite
	case err == nil:
		h.committedAt = time.Now()
		if !isDiskFailure(h.failure) || time.Since(h.failedAt) > diskFailureLasts {
			h.failure = nil
		}
	}
}

// writeIsOverdue reports whether the running write has taken longer than slowWrite. The caller holds mu.
func (h *writeHealth) writeIsOverdue() bool {
	return !h.startedAt.IsZero() && time.Since(h.startedAt) > slowWrite
}

// slowFailureSince returns the failure of a write that has run into a time limit since then, or nil.
func (h *writeHealth) slowFailureSince(since time.Time) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.wasSlow && h.failedAt.After(since) {
		return h.failure
	}
	return nil
}

// WriteFailure says why the database takes no writes, or is nil if it takes them. It
// never waits for the database: it goes by this process's latest writes.
func (db *DB) WriteFailure() error {
	h := &db.health
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.failure == nil && h.writeIsOverdue() {
		return errSilent
	}
	return h.failure
}

// WriteFailedWithin reports whether writes fail now, or one has failed within that time.
func (db *DB) WriteFailedWithin(period time.Duration) bool {
	if db.WriteFailure() != nil {
		return true
	}
	db.health.mu.Lock()
	defer db.health.mu.Unlock()
	return !db.health.failedAt.IsZero() && time.Since(db.health.failedAt) < period
}

// TestWrite commits a write that changes nothing, unless another write has just succeeded.
// Call it regularly, so that [DB.WriteFailure] is current at a hub that is idle.
func (db *DB) TestWrite(ctx context.Context) error {
	db.health.mu.Lock()
	proven := db.health.failure == nil && time.Since(db.health.committedAt) < testWriteAfter
	db.health.mu.Unlock()
	if proven {
		return nil
	}
	return db.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		// There are two steps, because SQLite does not touch the disk for an update to the same value.
		for _, step := range []int{1, -1} {
			if _, err := tx.ExecContext(ctx, `UPDATE venue SET tick = tick + $1`, step); err != nil {
				return err
			}
		}
		return nil
	})
}

// WritesHang reports whether a write would probably wait for seconds, and then fail.
func (db *DB) WritesHang() bool {
	h := &db.health
	h.mu.Lock()
	defer h.mu.Unlock()
	return (h.failure != nil && h.wasSlow) || h.writeIsOverdue()
}

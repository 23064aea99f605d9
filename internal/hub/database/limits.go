package database

import (
	"context"
	"time"
)

// Time limits end a call to a database that has gone silent. A caller's own
// deadline still applies if it is earlier.
const (
	// ReadLimit applies to each read and each snapshot, unless [WithReadLimit] sets another.
	ReadLimit = 30 * time.Second
	// ReportLimit is for a read that may go through all sales: a report, a close,
	// or one page of a listing. An export reads many pages, so it has no limit as a whole.
	ReportLimit = 10 * time.Minute
	// MaintenanceLimit is for work on the whole database: a backup, a restore, a check or a migration.
	MaintenanceLimit = 6 * time.Hour

	writeLimit = 30 * time.Second
	// turnLimit is how long a write waits for the writes that are ahead of it.
	turnLimit = 2 * writeLimit

	connectLimit = 5 * time.Second
	// A PostgreSQL connection counts as silent if it leaves a ping, or one round trip of a write, unanswered for this long.
	pingLimit      = 5 * time.Second
	roundTripLimit = 10 * time.Second
	// lockLimit is how long a write waits for another process's lock. It is below
	// roundTripLimit, so that such a wait is not taken for silence.
	lockLimit = 8 * time.Second
	// idleLimit is how long PostgreSQL lets a stalled hub process keep the other processes from writing.
	idleLimit = 5 * time.Second
)

type readLimitKey struct{}

// WithReadLimit returns a context under which each read may take as long as limit.
func WithReadLimit(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, readLimitKey{}, limit)
}

func withReadDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	limit, isSet := ctx.Value(readLimitKey{}).(time.Duration)
	if !isSet {
		limit = ReadLimit
	}
	return context.WithTimeout(ctx, limit)
}

package database

import (
	"bytes"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// writerConn is the connection behind [DB.Write] on PostgreSQL. All other writes wait while
// its transaction is open, so it saves round trips: it keeps each statement back until an answer
// is needed, and then sends them together. A query, a count of changed rows and the commit need an answer.
//
// PostgreSQL fails the whole transaction at the first error, so a late error changes no outcome.
type writerConn struct {
	*conn
	unsynced bool

	ctx    context.Context // of the transaction
	unsent pgx.Batch
	err    error // the transaction's first failure
}

// maxUnsent keeps each round trip of a large transaction well within roundTripLimit.
const maxUnsent = 100

// writeSettings are set for each transaction, because a pooler may give each another session. For jit, see [connector.connect].
var writeSettings = fmt.Sprintf(`SELECT set_config('idle_in_transaction_session_timeout', '%d', true), set_config('lock_timeout', '%d', true),
	set_config('jit', 'off', true)`,
	idleLimit.Milliseconds(), lockLimit.Milliseconds())

func (c *writerConn) BeginTx(ctx context.Context, _ driver.TxOptions) (driver.Tx, error) {
	c.ctx, c.unsent, c.err = ctx, pgx.Batch{}, nil
	// At a stricter level, which may be the server's default, a write would not
	// see what was committed while it waited for the lock.
	c.unsent.Queue(`BEGIN ISOLATION LEVEL READ COMMITTED`)
	c.unsent.Queue(writeSettings)
	if c.unsynced {
		c.unsent.Queue(`SET LOCAL synchronous_commit = off`)
	}
	c.unsent.Queue(`SELECT 1 FROM venue FOR UPDATE`)
	return c, nil
}

func (c *writerConn) ExecContext(_ context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	result := &lateResult{conn: c}
	c.queue(query, args).Exec(func(tag pgconn.CommandTag) error {
		result.rows, result.known = tag.RowsAffected(), true
		return nil
	})
	// A statement without parameters may change the schema, and the next one cannot be prepared before it has run.
	if len(args) == 0 || c.unsent.Len() >= maxUnsent {
		return result, c.send()
	}
	return result, c.err
}

func (c *writerConn) QueryContext(_ context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	answer := &storedRows{}
	c.queue(query, args).Query(answer.readAll)
	if err := c.send(); err != nil {
		return nil, err
	}
	return answer, nil
}

func (c *writerConn) Commit() error {
	c.unsent.Queue(`COMMIT`)
	err := c.send()
	if err != nil {
		_ = c.Rollback() // if that fails too, the pool drops the connection
	}
	return err
}

func (c *writerConn) Rollback() error {
	c.ctx, c.unsent, c.err = context.WithoutCancel(c.ctx), pgx.Batch{}, nil
	const noTransaction = 'I'
	server := c.Conn.Conn().PgConn()
	if server.IsClosed() || server.TxStatus() == noTransaction {
		return nil
	}
	ctx, cancel := context.WithTimeout(c.ctx, pingLimit)
	defer cancel()
	return server.Exec(ctx, `ROLLBACK`).Close()
}

func (c *writerConn) queue(query string, args []driver.NamedValue) *pgx.QueuedQuery {
	values := make([]any, len(args))
	for i, arg := range args {
		values[i] = arg.Value
		if data, ok := arg.Value.([]byte); ok {
			values[i] = bytes.Clone(data) // the caller may reuse it before it is sent
		}
	}
	return c.unsent.Queue(query, values...)
}

// send runs the unsent statements in one round trip.
func (c *writerConn) send() error {
	batch := c.unsent
	c.unsent = pgx.Batch{}
	if c.err != nil {
		return c.err
	}
	ctx, cancel := context.WithTimeoutCause(c.ctx, roundTripLimit, errSilent)
	defer cancel()
	err := c.Conn.Conn().SendBatch(ctx, &batch).Close()
	if err == nil {
		return nil
	}
	if errors.Is(context.Cause(ctx), errSilent) {
		err = errSilent
	}
	if errors.Is(err, errSilent) || postgresCode(err) == codeReadOnly {
		c.all.endAll() // new connections may reach the primary
	}
	c.err = failure{err}
	return c.err
}

// lateResult is the result of a statement that may not have been sent yet.
type lateResult struct {
	conn  *writerConn
	rows  int64
	known bool
}

func (r *lateResult) LastInsertId() (int64, error) { return 0, errors.ErrUnsupported }

func (r *lateResult) RowsAffected() (int64, error) {
	if r.known {
		return r.rows, nil
	}
	err := r.conn.send()
	return r.rows, err
}

// storedRows are a query's whole answer.
type storedRows struct {
	columns []string
	rows    [][]any
}

func (s *storedRows) readAll(rows pgx.Rows) error {
	for _, field := range rows.FieldDescriptions() {
		s.columns = append(s.columns, field.Name)
	}
	for rows.Next() {
		values, err := rows.Values()
		if err != nil {
			return err
		}
		s.rows = append(s.rows, values)
	}
	return rows.Err()
}

func (s *storedRows) Columns() []string { return s.columns }
func (s *storedRows) Close() error      { return nil }

func (s *storedRows) Next(into []driver.Value) (err error) {
	if len(s.rows) == 0 {
		return io.EOF
	}
	for i, value := range s.rows[0] {
		into[i], err = driver.DefaultParameterConverter.ConvertValue(value)
		if err != nil {
			return err
		}
	}
	s.rows = s.rows[1:]
	return nil
}

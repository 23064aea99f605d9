package database

// This file makes connections to PostgreSQL, and replaces those that are of no more use.

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"net/url"
	"os"
	"strconv"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

var (
	errStandby  = errors.New("the server is a standby, which is read-only")
	errReadOnly = errors.New("the server is read-only")
	errSilent   = errors.New("no answer came in time")
)

func openPostgreSQL(opts Options) (*DB, error) {
	config, err := parseAddress(opts)
	if err != nil {
		return nil, err
	}
	all := newConnections()
	return &DB{
		Engine: PostgreSQL,
		DB:     sql.OpenDB(connector{config: config, all: all}),
		writer: sql.OpenDB(connector{config: config, all: all, writes: true, unsynced: opts.Unsynced}),
	}, nil
}

// parseAddress adds no start-up parameter, because a pooler refuses those that it does not know.
func parseAddress(opts Options) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(opts.URL)
	if err != nil { // not wrapped, because its text may contain the password
		return nil, errors.New("database is not a PostgreSQL address, or names a certificate that cannot be read; write it as postgres://user@host/name")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectLimit
	}
	if opts.Account != nil {
		config.DialFunc = dialAs(opts.Account, config.DialFunc)
		if !namesRole(opts.URL) {
			config.User = opts.Account.Username
		}
	}
	return config, nil
}

func namesRole(address string) bool {
	parsed, err := url.Parse(address)
	return err != nil || parsed.User.Username() != "" || parsed.Query().Has("user") || os.Getenv("PGUSER") != ""
}

// connections can end all of a database's open connections at once. Whatever silences one
// connection, such as a failover or a firewall that restarts, has usually silenced the others too.
type connections struct {
	mu       sync.Mutex      // guards the fields below
	lifetime context.Context // of the connections that were made since the last endAll
	end      context.CancelFunc
}

func newConnections() *connections {
	c := &connections{}
	c.lifetime, c.end = context.WithCancel(context.Background())
	return c
}

func (c *connections) currentLifetime() context.Context {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.lifetime
}

// endAll also fails the calls that are waiting on those connections.
func (c *connections) endAll() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.end()
	c.lifetime, c.end = context.WithCancel(context.Background())
}

// connector makes the connections of one pool.
type connector struct {
	config   *pgx.ConnConfig
	all      *connections
	writes   bool
	unsynced bool
}

func (connector) Driver() driver.Driver { return stdlib.GetDefaultDriver() }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	mode := c.config.DefaultQueryExecMode
	opened, pooled, err := c.connect(ctx, mode)
	if err == nil && pooled && mode == pgx.QueryExecModeCacheStatement {
		// A pooler may give each transaction another session, which lacks our named statements.
		_ = opened.Close() // nothing was written
		opened, _, err = c.connect(ctx, pgx.QueryExecModeCacheDescribe)
	}
	if err != nil {
		return nil, err
	}
	lifetime, socket := c.all.currentLifetime(), opened.Conn().PgConn().Conn()
	made := &conn{Conn: opened, all: c.all, lifetime: lifetime}
	made.stopWatching = context.AfterFunc(lifetime, func() { _ = socket.Close() })
	if c.writes {
		return &writerConn{conn: made, unsynced: c.unsynced}, nil
	}
	return made, nil
}

// connect tries each host of the address until one is the primary. pooled says that a pooler, such as PgBouncer, is in between.
func (c connector) connect(ctx context.Context, mode pgx.QueryExecMode) (_ *stdlib.Conn, pooled bool, err error) {
	config := c.config.Copy()
	config.DefaultQueryExecMode = mode
	config.ValidateConnect = func(ctx context.Context, server *pgconn.PgConn) error {
		results, err := server.Exec(ctx, `SELECT pg_is_in_recovery(), current_setting('transaction_read_only'), pg_backend_pid()`).ReadAll()
		if err != nil {
			return err
		}
		row := results[0].Rows[0]
		inRecovery, readOnly, process := string(row[0]) == "t", string(row[1]) == "on", string(row[2])
		pooled = process != strconv.FormatUint(uint64(server.PID()), 10) // a pooler greets with a made-up process id
		switch {
		case inRecovery:
			return errStandby
		case readOnly && c.writes: // reports and backups go on
			return errReadOnly
		case pooled: // the session is not ours to change
			return nil
		}
		// PostgreSQL overrates the size of a table that it has not analysed, and then spends
		// up to a second on compiling a query that runs in a millisecond, each time that it runs.
		return server.Exec(ctx, `SET jit = off`).Close()
	}
	opened, err := stdlib.GetConnector(*config).Connect(ctx)
	if err != nil {
		return nil, false, err
	}
	return opened.(*stdlib.Conn), pooled, nil
}

// conn is a connection that [connections.endAll] can end.
type conn struct {
	*stdlib.Conn
	all          *connections
	lifetime     context.Context
	stopWatching func() bool
}

// ResetSession runs before the pool uses a connection again. The driver pings a connection that has been idle for a second.
func (c *conn) ResetSession(ctx context.Context) error {
	if c.lifetime.Err() != nil {
		return driver.ErrBadConn
	}
	ctx, cancel := context.WithTimeoutCause(ctx, pingLimit, errSilent)
	defer cancel()
	err := c.Conn.ResetSession(ctx)
	if err != nil && errors.Is(context.Cause(ctx), errSilent) {
		c.all.endAll()
	}
	return err
}

func (c *conn) Close() error {
	c.stopWatching()
	err := c.Conn.Close()
	if c.lifetime.Err() != nil {
		return nil //nolint:nilerr // endAll has closed the socket already
	}
	return err
}

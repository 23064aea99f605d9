package backup

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"fancash-kiosk/internal/hub/database"
)

// ErrInUse says that a restore would overwrite a hub's data.
var ErrInUse = errors.New("the database is in use, and a restore overwrites nothing")

// transfer copies every table, with all its columns, in one transaction, and marks the copy as a
// backup. file is whichever of the two is the backup. Sessions are left out, so
// that a restore signs nobody back in.
func transfer(ctx context.Context, from, to, file *database.DB) error {
	ctx, cancel := context.WithTimeout(database.WithReadLimit(ctx, database.MaintenanceLimit), database.MaintenanceLimit)
	defer cancel()
	tables, err := database.Column[string](ctx, file,
		`SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT IN ('goose_db_version', 'sqlite_sequence', 'sessions') AND name NOT LIKE 'sqlite_stat%'`)
	if err != nil {
		return fmt.Errorf("list the tables: %w", err)
	}
	// Not DB.Write, whose time limit is for a hub's short writes.
	tx, err := to.BeginTx(ctx, nil)
	if err != nil {
		return fmt.Errorf("begin the copy: %w", err)
	}
	defer func() { _ = tx.Rollback() }() // fails after a commit
	// A hub that starts meanwhile waits for this row's lock.
	if _, err := tx.ExecContext(ctx, `UPDATE venue SET backup = 1`); err != nil {
		return fmt.Errorf("lock the venue's row: %w", err)
	}
	if used, err := inUse(ctx, tx); err != nil || used {
		return cmp.Or(err, ErrInUse)
	}
	err = from.Snapshot(ctx, func(ctx context.Context, snapshot *sql.Tx) error {
		for _, table := range tables {
			if err := copyTable(ctx, snapshot, tx, `"`+strings.ReplaceAll(table, `"`, `""`)+`"`); err != nil {
				return fmt.Errorf("copy %s: %w", table, err)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	// Set the mark again, because the copy has replaced the venue's row.
	if _, err := tx.ExecContext(ctx, `UPDATE venue SET backup = 1`); err != nil {
		return fmt.Errorf("mark the copy as a backup: %w", err)
	}
	if err := tx.Commit(); err != nil {
		return fmt.Errorf("commit the copy: %w", err)
	}
	return nil
}

// rowsAtOnce is the size of one INSERT. Larger batches would save PostgreSQL more
// round trips, but SQLite's driver slows down with more parameters.
const rowsAtOnce = 16

func copyTable(ctx context.Context, from, to *sql.Tx, table string) error {
	if _, err := to.ExecContext(ctx, `DELETE FROM `+table); err != nil {
		return err
	}
	rows, err := from.QueryContext(ctx, `SELECT * FROM `+table)
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return err
	}
	var batch []any
	flush := func() error {
		if len(batch) == 0 {
			return nil
		}
		_, err := to.ExecContext(ctx, insertStatement(table, len(columns), len(batch)), batch...)
		batch = batch[:0]
		return err
	}
	row, into := make([]any, len(columns)), make([]any, len(columns))
	for i := range row {
		into[i] = &row[i]
	}
	for rows.Next() {
		if err := rows.Scan(into...); err != nil {
			return err
		}
		for _, value := range row {
			if blob, ok := value.([]byte); ok && blob == nil { // SQLite's empty blob, which would be written as NULL
				value = []byte{}
			}
			batch = append(batch, value)
		}
		if len(batch) == rowsAtOnce*len(columns) {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	return flush()
}

func insertStatement(table string, columns, values int) string {
	var text strings.Builder
	text.WriteString("INSERT INTO " + table + " VALUES (")
	for i := range values {
		switch {
		case i == 0:
		case i%columns == 0:
			text.WriteString("), (")
		default:
			text.WriteString(", ")
		}
		text.WriteString("$" + strconv.Itoa(i+1))
	}
	return text.String() + ")"
}

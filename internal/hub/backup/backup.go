// Package backup copies the hub's database to a file and back. The file is an
// SQLite database whatever the engine, so a backup also moves a hub between them.
package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/hub/database"
)

// Contents count what a backup holds.
type Contents struct{ Sales, Movements, Closes int }

// Save copies the database as it is at one instant, while hubs go on writing.
// The file must not exist, and appears only once it is whole and checked.
func Save(ctx context.Context, from *database.DB, path string) (saved Contents, err error) {
	if _, err := os.Lstat(path); err == nil {
		return saved, fmt.Errorf("%s exists already; name a new file", path)
	}
	dir, err := os.MkdirTemp(filepath.Dir(path), ".backup-")
	if err != nil {
		return saved, fmt.Errorf("make the backup: %w", err)
	}
	defer os.RemoveAll(dir)
	to, err := database.Open(ctx, database.Options{Dir: dir})
	if err != nil {
		return saved, err
	}
	err = transfer(ctx, from, to, to)
	if err == nil {
		saved, err = check(ctx, to)
	}
	// Closing merges the write-ahead log into the file, and syncs it.
	if err := errors.Join(err, to.Close()); err != nil {
		return saved, fmt.Errorf("make the backup: %w", err)
	}
	if _, err := os.Stat(filepath.Join(dir, database.File+"-wal")); err == nil {
		return saved, errors.New("make the backup: its log could not be folded in; free some disk space")
	}
	return saved, disk.MoveNew(filepath.Join(dir, database.File), path)
}

// Restore fills a database that no hub has opened yet. The backup may be of an
// earlier release, and is left as it is; a copy of it is made in scratchDir.
func Restore(ctx context.Context, path, scratchDir string, open func() (*database.DB, error)) (restored Contents, err error) {
	dir, err := os.MkdirTemp(scratchDir, ".restore-")
	if err != nil {
		return restored, fmt.Errorf("make a folder for a copy of the backup: %w", err)
	}
	defer os.RemoveAll(dir)
	if err := copyFile(path, filepath.Join(dir, database.File)); err != nil {
		return restored, fmt.Errorf("copy the backup: %w", err)
	}
	from, err := database.Open(ctx, database.Options{Dir: dir, Unsynced: true})
	if err == nil {
		defer from.Close()
		restored, err = check(ctx, from)
	}
	if err != nil {
		return restored, fmt.Errorf("%s is no backup that can be used: %w", path, err)
	}
	to, err := open()
	if err != nil {
		return restored, err
	}
	return restored, errors.Join(transfer(ctx, from, to, from), to.Close())
}

func copyFile(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Close())
}

func check(ctx context.Context, file *database.DB) (Contents, error) {
	if used, err := inUse(ctx, file); err != nil || !used {
		return Contents{}, cmp.Or(err, errors.New("no hub has written to it"))
	}
	return Verify(ctx, file)
}

func inUse(ctx context.Context, db database.Querier) (bool, error) {
	var era int64
	if err := database.One(ctx, db, `SELECT era FROM venue`).Scan(&era); err != nil {
		return false, fmt.Errorf("check whether a hub has used the database: %w", err)
	}
	return era > 0, nil
}

// ErrDamaged says that a database has lost data.
var ErrDamaged = errors.New("it is damaged")

// Verify checks SQLite's pages and indexes, and on either engine that no sale or movement is missing.
func Verify(ctx context.Context, db *database.DB) (c Contents, err error) {
	ctx = database.WithReadLimit(ctx, database.MaintenanceLimit)
	if db.Engine == database.SQLite {
		var verdict string
		if err := db.QueryRowContext(ctx, `PRAGMA integrity_check(1)`).Scan(&verdict); err != nil || verdict != "ok" {
			return c, fmt.Errorf("%w: %w", ErrDamaged, cmp.Or(err, errors.New(verdict)))
		}
	}
	var records, moved int
	err = db.QueryRowContext(ctx, `SELECT (SELECT COUNT(*) FROM sales), (SELECT COUNT(*) FROM records), (SELECT COUNT(*) FROM movements), movements,
		(SELECT COUNT(*) FROM closes) FROM venue`).Scan(&c.Sales, &records, &c.Movements, &moved, &c.Closes)
	if err != nil {
		return c, fmt.Errorf("count the sales and movements: %w", err)
	}
	if records != c.Sales || moved != c.Movements {
		err = fmt.Errorf("%w: it has %d records for %d sales, and %d of %d movements", ErrDamaged, records, c.Sales, c.Movements, moved)
	}
	return c, err
}

package database

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"slices"

	"github.com/pressly/goose/v3"
)

// RefoldAgain repeats the first migration that folds the stored names.
func (db *DB) RefoldAgain(ctx context.Context) error {
	names, err := fs.Glob(migrations, "migrations/*"+refoldSuffix)
	if err != nil {
		return err
	}
	version, err := goose.NumericComponent(path.Base(names[0]))
	if err != nil {
		return err
	}
	steps, err := db.loadMigrations()
	if err != nil {
		return err
	}
	step := steps[slices.IndexFunc(steps, func(step *goose.Migration) bool { return step.Version == version })]
	tx, err := db.migrationPool().BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	return errors.Join(step.UpFnContext(ctx, tx), tx.Commit())
}

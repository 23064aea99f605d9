package journal

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"fancash-kiosk/internal/kiosk/boltfile"
)

// builder writes a new journal under another name, which install then renames. A kill at any point
// leaves either the old file as it was, or the new file whole.
type builder struct {
	*tx
	path     string
	pending  int
	progress func()
}

// buildBatch bounds the builder's memory, since bbolt holds a transaction's pages until it commits. It also bounds
// the free pages in the new file, which every later commit must list: a batch frees about one page for each record.
const buildBatch = 1000

// build makes the file for target, with commit numbers above after, and returns its path.
func build(target string, after uint64, progress func(), fill func(b *builder) error) (path string, err error) {
	b := &builder{path: target + ".new", progress: progress}
	if err := os.Remove(b.path); err != nil && !errors.Is(err, fs.ErrNotExist) { // left by a build that was killed
		return "", err
	}
	db, err := openBolt(b.path)
	if err == nil {
		db.NoSync, db.NoGrowSync = true, true // nothing depends on the file until finish has synced it
		b.tx = &tx{store: &Store{db: db, format: format}}
		err = errors.Join(b.fill(fill), db.Close())
	}
	if err == nil {
		err = b.finish(after)
	}
	if err != nil {
		_ = os.Remove(b.path)
		return "", err
	}
	return b.path, nil
}

func (b *builder) fill(fill func(b *builder) error) (err error) {
	b.bolt, err = b.store.db.Begin(true)
	if err != nil {
		return err
	}
	defer func() {
		if b.bolt != nil {
			_ = b.bolt.Rollback() // does nothing after a commit
		}
	}()
	for _, bucket := range buckets {
		if _, err := b.bolt.CreateBucket([]byte(bucket.name)); err != nil {
			return err
		}
	}
	if err := fill(b); err != nil {
		return err
	}
	if err := errors.Join(save(b.tx, metaBucket, formatKey, format), save(b.tx, countersBucket, countersKey, b.count)); err != nil {
		return err
	}
	return b.bolt.Commit()
}

// countRecord is called after each record, and commits after every buildBatch records.
func (b *builder) countRecord() (err error) {
	b.pending++
	if b.pending%buildBatch != 0 {
		return nil
	}
	if b.progress != nil {
		b.progress()
	}
	if err := b.bolt.Commit(); err != nil {
		return err
	}
	b.bolt, err = b.store.db.Begin(true)
	return err
}

// finish makes the new file's commit numbers continue from the old file's, so that the mark is valid
// for both files. Then it syncs the new file.
func (b *builder) finish(after uint64) error {
	file, err := os.OpenFile(b.path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	meta, _, err := boltfile.Newest(file, boltfile.Meta{})
	if err != nil {
		return err
	}
	if b.progress != nil {
		b.progress()
	}
	return errors.Join(meta.Renumber(file, max(meta.Commit(), after)+2), file.Sync())
}

func install(built, target string) error {
	err := chownToFolderOwner(built)
	if err == nil {
		err = os.Rename(built, target)
	}
	if err != nil {
		_ = os.Remove(built)
		return err
	}
	return syncPath(filepath.Dir(target))
}

func create(dir string) error {
	target := filepath.Join(dir, journalFile)
	built, err := build(target, 0, nil, func(*builder) error { return nil })
	if err != nil {
		return err
	}
	return install(built, target)
}

package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

var (
	pageSize = os.Getpagesize()
	native   = binary.NativeEndian
)

// Where bbolt keeps things in a meta page, and the first slot of any other.
const metaRoot, metaFreelist, metaCommit, firstSlot = 32, 48, 64, 16

func newestMeta(content []byte) []byte {
	if native.Uint64(content[metaCommit:]) > native.Uint64(content[pageSize+metaCommit:]) {
		return content[:pageSize]
	}
	return content[pageSize:][:pageSize]
}

func withBolt(t testing.TB, dir string, use func(*bolt.Tx) error) {
	db, err := openBolt(filepath.Join(dir, journalFile))
	must(t, err)
	must(t, errors.Join(db.Update(use), db.Close()))
}

func TestASecondDaemonOrARepairStopsAndSaysWhy(t *testing.T) {
	dir := t.TempDir()
	mustOpen(t, dir)
	if _, err := Open(dir, Options{}); !errors.Is(err, ErrLocked) || !strings.Contains(err.Error(), "another fancash-kiosk") {
		t.Errorf("got %v", err)
	}
	if _, err := Repair(dir); !errors.Is(err, ErrLocked) || !strings.Contains(err.Error(), "stop the daemon") {
		t.Errorf("got %v", err)
	}
}

func TestAFileThatCannotBeWrittenSafelyIsRefusedWithARemedyAndLeftUntouched(t *testing.T) {
	sound, _ := filled(t, 40)
	var salesRoot int
	withBolt(t, sound, func(b *bolt.Tx) error { salesRoot = int(b.Bucket([]byte("sales")).Root()); return nil })
	spoil := func(change func([]byte) []byte) func(string) {
		return func(dir string) { rewrite(t, dir, change) }
	}
	for name, c := range map[string]struct {
		spoil func(dir string)
		want  error
	}{
		"emptied":          {spoil(func([]byte) []byte { return nil }), ErrDamaged},
		"cut to 100 bytes": {spoil(func(b []byte) []byte { return b[:100] }), ErrDamaged},
		"cut to two pages": {spoil(func(b []byte) []byte { return b[:2*pageSize] }), ErrDamaged},
		"cut in half":      {spoil(func(b []byte) []byte { return b[:len(b)/2] }), ErrDamaged},
		"zeroed":           {spoil(func(b []byte) []byte { return make([]byte, len(b)) }), ErrDamaged},
		"zeroed past meta": {spoil(func(b []byte) []byte { clear(b[2*pageSize:]); return b }), ErrDamaged},
		"a live page listed as free": {spoil(func(b []byte) []byte {
			copy(b[int(native.Uint64(newestMeta(b)[metaFreelist:]))*pageSize+firstSlot:], newestMeta(b)[metaRoot:][:8])
			return b
		}), ErrDamaged},
		"a branch that points at itself": {spoil(func(b []byte) []byte {
			native.PutUint64(b[salesRoot*pageSize+firstSlot+8:], uint64(salesRoot))
			return b
		}), ErrDamaged},
		"deleted": {func(dir string) { must(t, os.Remove(filepath.Join(dir, journalFile))) }, ErrLost},
		"newer": {func(dir string) {
			withBolt(t, dir, func(b *bolt.Tx) error { return save(&tx{bolt: b}, metaBucket, formatKey, format+1) })
		}, ErrNewer},
		"key deleted":  {func(dir string) { must(t, os.Remove(filepath.Join(dir, keyFile))) }, ErrKey},
		"key replaced": {func(dir string) { must(t, os.WriteFile(filepath.Join(dir, keyFile), make([]byte, keySize), 0o600)) }, ErrKey},
	} {
		dir := copyOf(t, sound)
		c.spoil(dir)
		before, _ := os.ReadFile(filepath.Join(dir, journalFile))
		for range 2 { // the first failure must not leave the lock held
			if _, err := Open(dir, Options{}); !errors.Is(err, c.want) || !strings.Contains(err.Error(), "; ") {
				t.Fatalf("%s: got %v; want %v and a remedy", name, err, c.want)
			}
		}
		if after, _ := os.ReadFile(filepath.Join(dir, journalFile)); !bytes.Equal(before, after) {
			t.Errorf("%s: the file was changed", name)
		}
	}
}

func TestTheLastCommitSurvivesDamageToItsMetaPage(t *testing.T) {
	sound, sales := filled(t, 5) // its last commit captures sale 5
	zero, flip := func(meta []byte) { clear(meta) }, func(meta []byte) { meta[metaRoot] ^= 4 }
	for name, c := range map[string]struct {
		spoil     func(meta []byte)
		markSize  int64
		recovered bool
	}{
		"from the mark":                  {zero, 92, true},
		"from itself, if one bit is off": {flip, 0, true},
		"or else the queue is reviewed":  {zero, 12, false},
	} {
		dir := copyOf(t, sound)
		rewrite(t, dir, func(b []byte) []byte { c.spoil(newestMeta(b)); return b })
		must(t, os.Truncate(filepath.Join(dir, markFile), c.markSize))
		s := mustOpen(t, dir)
		waiting, err := s.Sale(sales[0].ID)
		must(t, err)
		last, err := s.Latest()
		must(t, err)
		if waiting.Credentials != sample(0).Credentials || waiting.Restored == c.recovered || (last.Captured() > 0) != c.recovered {
			t.Errorf("%s: got %+v and %+v", name, waiting, last)
		}
	}
}

func TestAMetaPageThatIsDamagedWhileOpenStopsWritesInsteadOfLosingOne(t *testing.T) {
	dir := t.TempDir()
	s := mustOpen(t, dir)
	first, second := add(t, s, sample(0)), sample(1)
	rewrite(t, dir, func(b []byte) []byte { newestMeta(b)[metaRoot] ^= 1; return b })
	if err := s.Add(&second); !errors.Is(err, redeem.ErrJournalUncertain) {
		t.Errorf("got %v", err)
	}
	must(t, s.Close())
	if last, err := mustOpen(t, dir).Latest(); err != nil || last.ID != first.ID {
		t.Errorf("got %+v, %v", last, err)
	}
}

func TestABackupRestoresOnAMachineWithoutTheKey(t *testing.T) {
	dir, want := filled(t, 6)
	for _, open := range []func(string) (*Store, error){OpenReadOnly, func(dir string) (*Store, error) { return Open(dir, Options{}) }} {
		s, err := open(dir)
		must(t, err)
		elsewhere := t.TempDir()
		path := filepath.Join(elsewhere, journalFile)
		if saved, err := SaveBackup(path, s.Snapshot); err != nil || saved.Sales != len(want) || saved.Damaged {
			t.Fatalf("got %+v, %v", saved, err)
		}
		if _, err := SaveBackup(path, s.Snapshot); err == nil {
			t.Error("a backup was overwritten")
		}
		must(t, s.Close())
		restored := mustOpen(t, elsewhere)
		for i, sale := range all(t, restored, daybook.Query{}) {
			_, err := restored.Sale(sale.ID)
			if inReview := sale.Settlement() == redeem.SettlementReview; err != nil || inReview == want[i].Settled() || sale.ID != want[i].ID {
				t.Errorf("sale %d is %s, and was %s: %v", i, sale.Settlement(), want[i].Settlement(), err)
			}
		}
	}
}

func TestReadingMakesNoJournal(t *testing.T) {
	dir := t.TempDir()
	_, err := OpenReadOnly(dir)
	if files, _ := os.ReadDir(dir); !errors.Is(err, fs.ErrNotExist) || len(files) > 0 {
		t.Errorf("got %v and %v", err, files)
	}
}

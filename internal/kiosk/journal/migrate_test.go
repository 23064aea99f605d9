package journal

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

// formatOne writes samples in the format of the first release. test/e2e has a small journal that was
// really written by that release.
func formatOne(t testing.TB, n int) string { return formatOneOf(t, n, sample) }

func formatOneOf(t testing.TB, n int, nth func(int) redeem.Sale) (dir string) {
	dir = t.TempDir()
	sealer, err := loadOrCreateSealer(filepath.Join(dir, keyFile))
	must(t, err)
	db, err := openBolt(filepath.Join(dir, journalFile))
	must(t, err)
	db.NoSync, db.NoGrowSync = true, true
	write := func(b *bolt.Tx, i int) (err error) {
		record := saleRecord{Sale: nth(i)}
		record.Seq, err = b.Bucket([]byte("sales")).NextSequence()
		record.ID = redeem.SaleID(newID("S", record.Seq))
		record.Sealed = sealer.seal(record.ID, record.Credentials)
		for entry := range indexEntries(&record) {
			if entry.bucket.since == 1 {
				err = errors.Join(err, b.Bucket([]byte(entry.bucket.name)).Put([]byte(entry.key), []byte(entry.value)))
			}
		}
		return errors.Join(err, save(&tx{bolt: b}, salesBucket, numberKey(record.Seq), record))
	}
	for made := 0; made < n; {
		must(t, db.Update(func(b *bolt.Tx) (err error) {
			for _, bucket := range buckets {
				if bucket.since == 1 {
					_, _ = b.CreateBucketIfNotExists([]byte(bucket.name))
				}
			}
			for end := min(n, made+min(n/2+1, buildBatch)); made < end; made++ {
				err = errors.Join(err, write(b, made))
			}
			return errors.Join(err, save(&tx{bolt: b}, metaBucket, formatKey, 1), save(&tx{bolt: b}, metaBucket, linkKey, redeem.LinkMemory{Reached: "fanatics"}))
		}))
	}
	must(t, db.View(func(b *bolt.Tx) error {
		commit := numberKey(uint64(b.ID()))
		return os.WriteFile(filepath.Join(dir, markFile), append(commit, metaBucket.record(commit, nil)...), 0o600)
	}))
	must(t, errors.Join(db.Sync(), db.Close()))
	return dir
}

// answers is what the books get from a journal.
func answers(t *testing.T, s *Store) []any {
	unclosed, err := s.Unclosed(t.Context())
	must(t, err)
	memory, err := s.LinkMemory()
	must(t, err)
	sales, err := s.Verify(t.Context())
	must(t, err)
	return []any{
		all(t, s, daybook.Query{}), all(t, s, daybook.Query{Find: "ORDER-1", NewestFirst: true}), collect(t, s.Closes(t.Context())),
		movements(t, s, daybook.MovementQuery{From: noon.Add(5 * time.Minute)}), unclosed.Totals, unclosed.Pending, memory, sales,
	}
}

func answersOf(t *testing.T, dir string) []any {
	s, err := OpenReadOnly(dir)
	must(t, err)
	defer s.Close()
	return answers(t, s)
}

func TestFormatOneGivesTheSameAnswersReadAsItIsAndMigrated(t *testing.T) {
	dir := formatOne(t, 30)
	old := contentOf(t, dir)
	want := answersOf(t, dir)
	s := mustOpen(t, dir)
	if got := answers(t, s); s.format != format || !reflect.DeepEqual(got, want) || len(want[3].([]daybook.Movement)) != 20 {
		t.Errorf("got %v\nwant %v", got, want)
	}
	changes, err := s.Changes(0, 99)
	must(t, err)
	if len(changes) != 30 || changes[29].Cursor.Revision != 30 || changes[0].Sale.Credentials != sample(0).Credentials {
		t.Errorf("the changes are %+v", changes)
	}
	must(t, s.Close())

	rewrite(t, dir, func([]byte) []byte { return old })
	if unsettled, err := mustOpen(t, dir).Unsettled(); err != nil || len(unsettled) > 0 {
		t.Errorf("with the old file put back, %d sales are collected again: %v", len(unsettled), err)
	}
}

func TestAMigrationOfSeveralBatchesReportsProgressAndMissesNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("it is long")
	}
	dir := formatOneOf(t, buildBatch+9, func(n int) redeem.Sale { return captured(queued(fmt.Sprint(n), noon), noon) })
	calls := 0
	s, err := Open(dir, Options{Progress: func() { calls++ }})
	must(t, err)
	defer s.Close()
	if c, err := s.Unclosed(t.Context()); err != nil || c.Captures != buildBatch+9 || calls < 2 {
		t.Errorf("got %+v, %v, and %d calls", c, err, calls)
	}
}

func TestMigratingKeepsADamagedSaleInSightAndTheOldFile(t *testing.T) {
	dir := formatOne(t, 5)
	spoilSale(t, dir, sample(4))
	leftOut := 0
	got := collect(t, daybook.Intact(mustOpen(t, dir).Sales(t.Context(), daybook.Query{From: noon}), &leftOut))
	if kept, _ := filepath.Glob(filepath.Join(dir, "*.damaged-*")); len(got) != 4 || leftOut != 1 || len(kept) != 1 {
		t.Errorf("got %d sales, left out %d, and kept %q", len(got), leftOut, kept)
	}
}

func TestAMigrationSurvivesAKillAtAnyPoint(t *testing.T) {
	const variable = "JOURNAL_TO_MIGRATE"
	if dir := os.Getenv(variable); dir != "" {
		fmt.Println("starting")
		mustOpen(t, dir)
		fmt.Println("done")
		return
	}
	// migrate returns how long it took, unless it is killed.
	migrate := func(dir string, wait func(output *bufio.Scanner)) time.Duration {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+dir)
		pipe, err := child.StdoutPipe()
		must(t, errors.Join(err, child.Start()))
		output := bufio.NewScanner(pipe)
		output.Scan()
		start := time.Now()
		wait(output)
		_ = child.Process.Kill() // it may have finished
		_ = child.Wait()
		return time.Since(start)
	}
	old, rng := formatOne(t, sized(20, 200)), rand.New(rand.NewPCG(3, 3))
	want := answersOf(t, old)
	takes := migrate(copyOf(t, old), func(output *bufio.Scanner) { output.Scan() })
	dir, halfDone := copyOf(t, old), 0
	for range sized(3, 10) {
		migrate(dir, func(*bufio.Scanner) { time.Sleep(time.Duration(rng.Float64() * 1.2 * float64(takes))) })
		if !reflect.DeepEqual(answersOf(t, dir), want) {
			t.Fatal("a kill has changed the journal")
		}
		if _, err := os.Stat(filepath.Join(dir, journalFile+".new")); err == nil {
			halfDone++
		}
		if rng.IntN(2) == 0 {
			continue // the next migration starts from what this kill left
		}
		s := mustOpen(t, dir)
		if files, _ := os.ReadDir(dir); !reflect.DeepEqual(answers(t, s), want) || len(files) != 3 {
			t.Fatalf("the journal has changed, or something is left of %v", files)
		}
		dir = copyOf(t, old)
	}
	t.Logf("%d kills left a half-written file", halfDone)
}

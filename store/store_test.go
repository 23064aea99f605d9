package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/redeem"
)

var noon = time.Date(2026, time.March, 31, 12, 0, 0, 0, time.UTC)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func mustOpen(t testing.TB, dir string) *Store {
	t.Helper()
	s, err := Open(dir)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// queued is a sale that was accepted offline.
func queued(key string, at time.Time) redeem.Sale {
	return redeem.Sale{
		Key: key, CreatedAt: at, Requested: redeem.Dollar, Approved: redeem.Dollar, Outcome: redeem.AcceptedOffline, Customer: "c",
		Credentials: redeem.Credentials{Assertion: redeem.Secret("assertion-of-" + key), RefreshToken: "refresh-token"},
		History:     []redeem.Step{{At: at, Text: "entered"}},
	}
}

func captured(sale redeem.Sale) redeem.Sale {
	done := redeem.Call{State: redeem.CallDone, ID: "id"}
	sale.Holds, sale.Credentials = []redeem.Hold{{Amount: sale.Approved, Auth: done, Capture: done}}, redeem.Credentials{}
	return sale
}

// filled makes a closed journal of n sales, every third of them still queued.
func filled(t testing.TB, n int) (dir string, sales []redeem.Sale) {
	dir = t.TempDir()
	s := mustOpen(t, dir)
	for i := range n {
		sale := queued(fmt.Sprint("key-", i), noon.Add(time.Duration(i)*time.Minute))
		must(t, s.Add(&sale))
		if i%3 != 0 {
			must(t, s.Put(captured(sale)))
		}
	}
	sales = all(t, s, Query{})
	must(t, s.Close())
	return dir, sales
}

func all(t testing.TB, s *Store, q Query) (sales []redeem.Sale) {
	t.Helper()
	for sale, err := range s.Sales(q) {
		must(t, err)
		sales = append(sales, sale)
	}
	return sales
}

func TestASaleIsFoundByIDAndKeyAndKeepsItsCredentialsSealed(t *testing.T) {
	dir, sales := filled(t, 4)
	content, err := os.ReadFile(filepath.Join(dir, journalFile))
	if must(t, err); bytes.Contains(content, []byte("assertion-of")) || bytes.Contains(content, []byte("refresh-token")) {
		t.Error("the file holds a secret in the clear")
	}
	s := mustOpen(t, dir)
	byID, idErr := s.Sale(redeem.SaleID(strings.ToLower(string(sales[2].ID))))
	byKey, keyErr := s.SaleByKey("key-2")
	if must(t, errors.Join(idErr, keyErr)); !reflect.DeepEqual(byID, sales[2]) || !reflect.DeepEqual(byKey, sales[2]) {
		t.Errorf("got %+v and %+v", byID, byKey)
	}
	for _, id := range []redeem.SaleID{"", "S3", "S3-AAAAAAAA", "S99-AAAAAAAA", "nonsense"} {
		if _, err := s.Sale(id); !errors.Is(err, redeem.ErrNoSuchSale) {
			t.Errorf("%q gave %v", id, err)
		}
	}
	unsettled, err := s.Unsettled()
	if must(t, err); len(unsettled) != 2 || unsettled[1].Credentials.Assertion != "assertion-of-key-3" {
		t.Errorf("got %+v", unsettled)
	}
	if again := queued("key-2", noon); s.Add(&again) == nil {
		t.Error("a key was used twice")
	}
}

func TestQueriesAgreeWithAPlainFilterThoughTheClockJumped(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(1, 1)), mustOpen(t, t.TempDir())
	day := func() time.Time { return noon.AddDate(0, 0, rng.IntN(6)) }
	name := func() string { return []string{"", "Cashier 1", `<b>"2"</b>`}[rng.IntN(3)] }
	var sales []redeem.Sale
	must(t, s.update(func(tx *bolt.Tx) error {
		for i := range 2*scanBatch + 9 {
			sale := queued(fmt.Sprint(i), day())
			sale.Cashier, sale.OrderID, sale.WriteOff = name(), name(), []redeem.ReasonCode{"", "refused"}[rng.IntN(2)]
			must(t, s.add(tx, &sale))
			sales = append(sales, sale)
		}
		return nil
	}))
	for range 40 {
		q := Query{Cashier: name(), NeedsAttention: rng.IntN(3) == 0, NewestFirst: rng.IntN(2) == 0, After: uint64(rng.IntN(2) * rng.IntN(len(sales)+9))}
		if rng.IntN(2) == 0 {
			q.From, q.To = day(), day()
		}
		var got, want []uint64
		for _, sale := range sales {
			inPeriod := q.From.IsZero() || (!sale.CreatedAt.Before(q.From) && sale.CreatedAt.Before(q.To))
			onPage := q.After == 0 || (q.NewestFirst && sale.Seq < q.After) || (!q.NewestFirst && sale.Seq > q.After)
			if inPeriod && onPage && (q.Cashier == "" || sale.Cashier == q.Cashier) && (!q.NeedsAttention || sale.WriteOff != "") {
				want = append(want, sale.Seq)
			}
		}
		if q.NewestFirst {
			slices.Reverse(want)
		}
		for _, sale := range all(t, s, q) {
			got = append(got, sale.Seq)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%+v gave %v; want %v", q, got, want)
		}
	}
}

func TestASecondDaemonStopsAndSaysWhy(t *testing.T) {
	dir := t.TempDir()
	mustOpen(t, dir)
	if _, err := Open(dir); !errors.Is(err, ErrLocked) || !strings.Contains(err.Error(), "another fancash-kiosk") {
		t.Errorf("got %v", err)
	}
}

func TestABadFileIsRefusedWithARemedyAndLeftUntouched(t *testing.T) {
	const page = 4096
	rewrite := func(change func([]byte) []byte) func(string) error {
		return func(path string) error {
			content, err := os.ReadFile(path)
			return errors.Join(err, os.WriteFile(path, change(content), 0o600))
		}
	}
	for name, c := range map[string]struct {
		spoil func(path string) error
		want  error
	}{
		"emptied":          {rewrite(func([]byte) []byte { return nil }), ErrDamaged},
		"cut to 100 bytes": {rewrite(func(b []byte) []byte { return b[:100] }), ErrDamaged},
		"cut to two pages": {rewrite(func(b []byte) []byte { return b[:2*page] }), ErrDamaged},
		"cut in half":      {rewrite(func(b []byte) []byte { return b[:len(b)/2] }), ErrDamaged},
		"zeroed":           {rewrite(func(b []byte) []byte { return make([]byte, len(b)) }), ErrDamaged},
		"zeroed past meta": {rewrite(func(b []byte) []byte { clear(b[2*page:]); return b }), ErrDamaged},
		"an amount edited": {rewrite(func(b []byte) []byte { return bytes.ReplaceAll(b, []byte(`"1.00"`), []byte(`"9.00"`)) }), ErrDamaged},
		"a live page listed as free": {rewrite(func(b []byte) []byte {
			for meta := range 2 {
				freelist := native.Uint64(b[meta*page+metaFreelist:])
				copy(b[freelist*page+pageHeaderSize:], b[meta*page+metaRoot:][:8])
			}
			return b
		}), ErrDamaged},
		"deleted": {os.Remove, ErrLost},
		"newer": {func(path string) error {
			return updateFile(path, func(tx *bolt.Tx) error { return putRecord(tx.Bucket(metaBucket), formatKey, format+1) })
		}, ErrNewer},
		"an index entry lost": {func(path string) error {
			return updateFile(path, func(tx *bolt.Tx) error { return tx.Bucket(unsettledBucket).Delete(seqKey(1)) })
		}, ErrDamaged},
		"key deleted": {func(path string) error { return os.Remove(filepath.Join(filepath.Dir(path), keyFile)) }, ErrKey},
		"key replaced": {func(path string) error {
			return os.WriteFile(filepath.Join(filepath.Dir(path), keyFile), make([]byte, keySize), 0o600)
		}, ErrKey},
	} {
		t.Run(name, func(t *testing.T) {
			dir, _ := filled(t, 90)
			path := filepath.Join(dir, journalFile)
			must(t, c.spoil(path))
			before, _ := os.ReadFile(path)
			for range 2 { // the first failure must not leave the lock held
				if _, err := Open(dir); !errors.Is(err, c.want) || !strings.Contains(err.Error(), "; ") {
					t.Fatalf("got %v; want %v and a remedy", err, c.want)
				}
			}
			if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
				t.Error("the file was changed")
			}
		})
	}
}

func TestAFlippedBitNeverGivesWrongData(t *testing.T) {
	dir, want := filled(t, 12)
	path := filepath.Join(dir, journalFile)
	content, err := os.ReadFile(path)
	must(t, err)
	var inUse []int // flipping one of the many zeros of an empty page would prove little
	for i := 2 * os.Getpagesize(); i < len(content)-8; i++ {
		if slices.Max(content[i-4:i+4]) != 0 {
			inUse = append(inUse, i)
		}
	}
	rng, refused := rand.New(rand.NewPCG(2, 2)), 0
	for range 300 {
		flipped, at := slices.Clone(content), inUse[rng.IntN(len(inUse))]
		flipped[at] ^= 1 << rng.IntN(8)
		must(t, os.WriteFile(path, flipped, 0o600))
		s, err := OpenReadOnly(dir)
		if errors.Is(err, ErrDamaged) {
			refused++
			continue
		}
		must(t, err)
		if got := all(t, s, Query{}); !reflect.DeepEqual(got, want) {
			t.Fatalf("a flip at byte %d changed the sales", at)
		}
		must(t, s.Close())
	}
	if refused == 0 {
		t.Error("no flip reached live data")
	}
}

func TestABackupRestoresOnAMachineWithoutTheKey(t *testing.T) {
	dir, want := filled(t, 6)
	elsewhere := t.TempDir()
	path := filepath.Join(elsewhere, journalFile)
	s := mustOpen(t, dir)
	if n, err := SaveBackup(path, s.Snapshot); err != nil || n != len(want) {
		t.Fatalf("got %d, %v", n, err)
	}
	if _, err := SaveBackup(path, s.Snapshot); err == nil {
		t.Error("a backup was overwritten")
	}
	for i, sale := range all(t, mustOpen(t, elsewhere), Query{}) {
		if inReview := sale.Settlement() == redeem.SettlementReview; inReview == want[i].Settled() || sale.ID != want[i].ID {
			t.Errorf("sale %d is %s, and was %s", i, sale.Settlement(), want[i].Settlement())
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

func TestPruningLeavesSoundIndexesAndEveryUnsettledSale(t *testing.T) {
	dir, _ := filled(t, 30)
	s := mustOpen(t, dir)
	dropped, err := s.Prune(noon.Add(15 * time.Minute))
	must(t, err)
	left, err := s.Verify()
	must(t, err)
	if unsettled, _ := s.Unsettled(); dropped != 10 || left != 20 || len(unsettled) != 10 {
		t.Errorf("dropped %d, and left %d of which %d are unsettled", dropped, left, len(unsettled))
	}
}

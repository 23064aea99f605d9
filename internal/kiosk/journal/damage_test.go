package journal

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

var (
	flips     = flag.Int("flips", 60, "how many bits to flip in each format")
	flipSales = flag.Int("flip-sales", 24, "in a journal of how many sales; 700 make branches of branches")
)

// spoilSale flips a bit in every copy of a sale's record.
func spoilSale(t *testing.T, dir string, sale redeem.Sale) {
	rewrite(t, dir, func(b []byte) []byte {
		key := []byte(`"key":"` + sale.Key)
		return bytes.ReplaceAll(b, key, append([]byte(`"kex`), key[4:]...))
	})
}

func TestOneBadRecordCostsThatRecordAndItsKeyStaysUsed(t *testing.T) {
	dir, sales := filled(t, 12)
	bad := sales[11]
	spoilSale(t, dir, bad)
	s := mustOpen(t, dir)
	ctx, stop := context.WithCancel(t.Context())
	s.Patrol(ctx, func(error) { stop() })
	if examples, n := s.Damage(); n != 1 || examples[0] != "the record of sale S12 cannot be read" {
		t.Errorf("the check found %q", examples)
	}
	leftOut := 0
	if got := collect(t, daybook.Intact(s.Sales(t.Context(), daybook.Query{From: noon}), &leftOut)); leftOut != 1 || !reflect.DeepEqual(got, sales[:11]) {
		t.Errorf("got %d sales, and left out %d", len(got), leftOut)
	}
	backup, err := SaveBackup(filepath.Join(t.TempDir(), "backup"), s.Snapshot)
	must(t, err)
	if !backup.Damaged || backup.Sales != 11 || !slices.Equal(backup.LostSome, []LostSale{{12, bad.Key}}) {
		t.Errorf("the backup is %+v", backup)
	}
	add(t, s, sample(12))
	must(t, s.Close())

	damaged := contentOf(t, dir)
	repaired, err := Repair(dir)
	must(t, err)
	if kept, _ := os.ReadFile(repaired.Old); !bytes.Equal(kept, damaged) || repaired.Sales != 12 || repaired.Lost != 1 {
		t.Errorf("the repair gave %+v", repaired)
	}
	if again, err := Repair(dir); err != nil || again.Old != "" {
		t.Errorf("a second repair gave %+v, %v", again, err)
	}
	if _, err := mustOpen(t, dir).SaleByKey(bad.Key); !errors.Is(err, ErrDamaged) {
		t.Errorf("the lost sale's key gave %v", err)
	}
}

func TestAPutHealsADamagedRecordAndBooksNothingTwice(t *testing.T) {
	dir := t.TempDir()
	s := mustOpen(t, dir)
	sale := add(t, s, refunded(captured(sample(0), noon), dollar/2, redeem.CallUnknown, noon))
	spoilSale(t, dir, sale)
	sale.Refunds[0].Call.State = redeem.CallDone
	must(t, s.Put(sale))
	_, err := s.Verify(t.Context())
	must(t, err)
	changes, err := s.Changes(0, 9)
	must(t, err)
	if _, n := s.Damage(); n != 0 || len(changes) != 1 || len(movements(t, s, daybook.MovementQuery{})) != 2 {
		t.Errorf("%d are damaged, and the changes are %+v", n, changes)
	}
}

func TestALaneSellsOnWithAnyIndexOutOfUse(t *testing.T) {
	sound, sales := filled(t, 24)
	s := mustOpen(t, copyOf(t, sound))
	want := truth{sales, movements(t, s, daybook.MovementQuery{}), true}
	for _, index := range []bucket{keysBucket, timeBucket, unsettledBucket, movedBucket, searchBucket} {
		dir, root := copyOf(t, sound), 0
		withBolt(t, dir, func(b *bolt.Tx) error { root = int(b.Bucket([]byte(index.name)).Root()); return nil })
		rewrite(t, dir, func(b []byte) []byte {
			const flags, bucketHeader = 8, 16
			if root != 0 {
				b[root*pageSize+flags] ^= 4
			}
			// A small bucket follows its name and a root of 0, in the list of buckets and in old copies of that.
			for _, rest := range bytes.Split(b, append([]byte(index.name), make([]byte, 8)...))[1:] {
				rest[bucketHeader-8+flags] ^= 4
			}
			return b
		})
		s := mustOpen(t, dir)
		want.keysStayUsed(t, s)
		whole := want.isReadOrSaidToBeLeftOut(t, s)
		next := add(t, s, sample(24))
		must(t, s.Put(captured(next, next.CreatedAt)))
		unsettled, err := s.Unsettled()
		must(t, err)
		if !whole || s.Add(&next) == nil || len(unsettled) != 8 || len(all(t, s, daybook.Query{Find: "order-24"})) != 1 {
			t.Errorf("without %s, a key was used twice or a sale was not found", index.name)
		}
		if _, n := s.Damage(); n == 0 {
			t.Errorf("%s was not damaged", index.name)
		}
	}
}

func TestARepairWithoutItsBearingsSendsTheQueueToReview(t *testing.T) {
	dir, sales := filled(t, 30)
	rewrite(t, dir, func(b []byte) []byte { clear(b[:2*pageSize]); return b })
	repaired, err := Repair(dir)
	must(t, err)
	if repaired.Sales != 30 || repaired.InReview != 10 || !repaired.Uncertain {
		t.Errorf("got %+v", repaired)
	}
	for i, sale := range all(t, mustOpen(t, dir), daybook.Query{}) {
		if sale.Captured() != sales[i].Captured() || !sale.Settled() {
			t.Errorf("sale %d is %+v", i, sale)
		}
	}
	dir, _ = filled(t, 1)
	rewrite(t, dir, func(b []byte) []byte { return make([]byte, len(b)) })
	if _, err := Repair(dir); !errors.Is(err, errNothingIntact) {
		t.Errorf("a file of zeros gave %v", err)
	}
}

// livePages lists the pages in use by their kind, with how many bytes each has.
func livePages(t *testing.T, dir string) (kinds [][][2]int) {
	db, err := bolt.Open(filepath.Join(dir, journalFile), 0, &bolt.Options{ReadOnly: true, PreLoadFreelist: true})
	must(t, err)
	defer db.Close()
	content, byKind := contentOf(t, dir), map[string][][2]int{}
	must(t, db.View(func(b *bolt.Tx) error {
		for id := 0; id*pageSize < int(b.Size()); id++ {
			info, err := b.Page(id)
			must(t, err)
			if info.Type == "free" {
				continue
			}
			page, kind := content[id*pageSize:][:(1+info.OverflowCount)*pageSize], info.Type
			if uint64(id) == uint64(b.Cursor().Bucket().Root()) {
				kind = "root"
			} else if kind == "leaf" && !bytes.Contains(page, []byte(`"history"`)) {
				kind = "other leaf"
			}
			byKind[kind] = append(byKind[kind], [2]int{id * pageSize, len(bytes.TrimRight(page, "\x00"))})
			id += info.OverflowCount
		}
		return nil
	}))
	for _, kind := range []string{"meta", "freelist", "root", "branch", "leaf", "other leaf"} {
		if len(byKind[kind]) == 0 {
			t.Fatalf("the journal has no %s page", kind)
		}
		kinds = append(kinds, byKind[kind])
	}
	return kinds
}

func TestAFlippedBitInAnyKindOfPageCostsAtMostOneSaleAndIsNeverSilent(t *testing.T) {
	size, rounds := *flipSales, sized(6, *flips)
	current, _ := filled(t, size)
	for version, sound := range []string{formatOne(t, size), current} {
		s := mustOpen(t, copyOf(t, sound))
		want := truth{all(t, s, daybook.Query{}), movements(t, s, daybook.MovementQuery{}), version == 1}
		kinds, rng, noticed := livePages(t, sound), rand.New(rand.NewPCG(2, 2)), 0
		for round := range rounds {
			pages := kinds[round%len(kinds)]
			page := pages[rng.IntN(len(pages))]
			// Half go into the header and the first elements, where the numbers are.
			at, bit := page[0]+rng.IntN([]int{page[1], min(page[1], 64)}[rng.IntN(2)]), rng.IntN(8)
			t.Run(fmt.Sprintf("format %d, page %d, byte %d, bit %d", version+1, page[0]/pageSize, at-page[0], bit), func(t *testing.T) {
				dir := copyOf(t, sound)
				rewrite(t, dir, func(b []byte) []byte { b[at] ^= 1 << bit; return b })
				if want.survives(t, dir) {
					noticed++
				}
			})
		}
		t.Logf("format %d: %d of %d flips were reported", version+1, noticed, rounds)
		if noticed == 0 {
			t.Error("no flip reached live data")
		}
	}
}

// truth is what a journal held before it was damaged.
type truth struct {
	sales     []redeem.Sale
	movements []daybook.Movement
	booked    bool // the movements had been written
}

func (want truth) survives(t *testing.T, dir string) (noticed bool) {
	if s, err := OpenReadOnly(dir); err == nil {
		want.isReadOrSaidToBeLeftOut(t, s)
		must(t, s.Close())
	}
	next := queued("next", noon.Add(-time.Hour))
	s, err := Open(dir, Options{})
	noticed = errors.Is(err, ErrDamaged)
	if !noticed {
		must(t, err)
		whole := want.isReadOrSaidToBeLeftOut(t, s)
		want.keysStayUsed(t, s)
		err := s.Add(&next)
		noticed = s.checkRecords(t.Context(), nil) != nil
		if (!whole || err != nil) && !noticed {
			t.Errorf("the check misses the damage; a new sale gave %v", err)
		}
		must(t, s.Close())
	}

	repaired, err := Repair(dir)
	must(t, err)
	s = mustOpen(t, dir)
	_, err = s.Verify(t.Context())
	must(t, err)
	want.keysStayUsed(t, s)
	for _, sale := range want.sales {
		got, err := s.Sale(sale.ID)
		if slices.Equal(repaired.LostSome, []LostSale{{sale.Seq, sale.Key}}) && err != nil {
			continue
		}
		// A journal whose owner is damaged must be adopted.
		sale.Credentials, sale.Foreign = sample(int(sale.Seq-1)).Credentials, got.Foreign
		if !reflect.DeepEqual(got, sale) {
			t.Fatalf("after %+v, %s is %+v, %v", repaired, sale.ID, got, err)
		}
	}
	if got := movements(t, s, daybook.MovementQuery{}); (want.booked && !reflect.DeepEqual(got, want.movements)) ||
		(repaired.Lost == 0 && !slices.Equal(describe(got), describe(want.movements))) {
		t.Errorf("%d movements are left of %d", len(got), len(want.movements))
	}
	next.Key = "after the repair"
	if err := s.Add(&next); err != nil || next.Seq <= uint64(len(want.sales)) {
		t.Errorf("the next sale is %q", next.ID)
	}
	return noticed
}

func (want truth) isReadOrSaidToBeLeftOut(t *testing.T, s *Store) (whole bool) {
	queries := []daybook.Query{{}, {NewestFirst: true, Find: "order"}}
	if s.format > 1 { // format 1's indexes have no checksums
		queries = append(queries, daybook.Query{From: noon, To: noon.Add(day)})
	}
	whole = true
	for _, q := range queries {
		leftOut := 0
		got := collect(t, daybook.Intact(s.Sales(t.Context(), q), &leftOut))
		for _, sale := range got {
			sale.Foreign = false
			if !reflect.DeepEqual(sale, want.sales[sale.Seq-1]) {
				t.Fatalf("%+v gave %+v", q, sale)
			}
		}
		if len(got) > len(want.sales) || (len(got) < len(want.sales) && leftOut == 0) {
			t.Errorf("%+v gave %d sales of %d, in silence", q, len(got), len(want.sales))
		}
		whole = whole && leftOut == 0
	}
	leftOut := 0
	got := collect(t, daybook.Intact(s.Movements(t.Context(), daybook.MovementQuery{From: noon}), &leftOut))
	if want.booked && leftOut == 0 && !reflect.DeepEqual(got, want.movements) {
		t.Errorf("got %d movements of %d, in silence", len(got), len(want.movements))
	}
	return whole && leftOut == 0
}

func (want truth) keysStayUsed(t *testing.T, s *Store) {
	for _, sale := range want.sales {
		if got, err := s.SaleByKey(sale.Key); got.ID != sale.ID && !errors.Is(err, ErrDamaged) {
			t.Fatalf("the key of %s gave %q, %v", sale.ID, got.ID, err)
		}
	}
}

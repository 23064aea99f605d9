package journal

import (
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"fancash-kiosk/internal/core/daybook"
)

// follower reads a journal's feed as a till does, two records at a time.
type follower struct {
	t       *testing.T
	at      daybook.FeedPosition
	leftOut int
}

func (f *follower) page(s *Store) (seqs []uint64) {
	f.t.Helper()
	page, err := s.ChangesSince(f.t.Context(), f.at, 2)
	must(f.t, err)
	f.at, f.leftOut = page.Next, f.leftOut+page.LeftOut
	for _, sale := range page.Sales {
		seqs = append(seqs, sale.Seq)
		if sale.Credentials.Assertion != "" {
			f.t.Errorf("%s has its credentials", sale.ID)
		}
	}
	return seqs
}

// expect catches up, and checks the sequence numbers of the sales that came.
func (f *follower) expect(s *Store, want ...uint64) {
	f.t.Helper()
	got := f.page(s)
	for !f.at.CaughtUp() {
		got = append(got, f.page(s)...)
	}
	if !slices.Equal(got, want) {
		f.t.Errorf("the feed gave the sales %v, want %v", got, want)
	}
}

func TestATillFollowsMigratedSalesAcrossRestartsAndPruning(t *testing.T) {
	dir := formatOne(t, 5)
	original := copyOf(t, dir)
	s, till := mustOpen(t, dir), follower{t: t}
	till.expect(s, 1, 2, 3, 4, 5)
	must(t, s.Put(all(t, s, daybook.Query{})[0]))
	must(t, s.Close())
	s = mustOpen(t, dir)
	add(t, s, sample(5))
	till.expect(s, 1, 6)
	_, err := s.Prune(noon.Add(day))
	must(t, err)
	till.expect(s)
	(&follower{t: t}).expect(s, 4, 1)

	till.expect(mustOpen(t, original), 1, 2, 3, 4, 5) // a copy from before the upgrade shares no epoch
}

func TestAfterARestoreATillSkipsNoSale(t *testing.T) {
	for name, takeCopy := range map[string]func(t *testing.T, s *Store) string{
		"an image": func(t *testing.T, s *Store) string { return copyOf(t, s.dir) },
		"a backup": func(t *testing.T, s *Store) string {
			dir := t.TempDir()
			_, err := SaveBackup(filepath.Join(dir, journalFile), s.Snapshot)
			must(t, err)
			return dir
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := mustOpen(t, t.TempDir())
			first := add(t, s, sample(1))
			add(t, s, sample(2))
			add(t, s, sample(4))
			beforeCopy, midway, caughtUp := follower{t: t}, follower{t: t}, follower{t: t}
			beforeCopy.expect(s, 1, 2, 3)
			copied := takeCopy(t, s)
			must(t, s.Put(first))
			// The first sale is still ahead of this reader, and behind it in the copy.
			if got := midway.page(s); !slices.Equal(got, []uint64{2, 3}) {
				t.Fatalf("the first page is %v", got)
			}
			caughtUp.expect(s, 2, 3, 1)

			restored := mustOpen(t, copied)
			add(t, restored, sample(5))
			add(t, restored, sample(7))
			beforeCopy.expect(restored, 4, 5)
			midway.expect(restored, 1, 2, 3, 4, 5)
			caughtUp.expect(restored, 1, 2, 3, 4, 5)
			caughtUp.expect(restored)
		})
	}
}

func TestADamagedRecordIsCountedAndARepairStartsTheFeedAgain(t *testing.T) {
	dir, sales := filled(t, 3)
	spoilSale(t, dir, sales[1])
	s, till := mustOpen(t, dir), follower{t: t}
	till.expect(s, 1, 3)
	till.expect(s)
	if till.leftOut != 1 {
		t.Errorf("%d records were left out", till.leftOut)
	}
	must(t, s.Close())
	_, err := Repair(dir)
	must(t, err)
	s = mustOpen(t, dir)
	add(t, s, sample(4))
	till.expect(s, 1, 3, 4)
	till.expect(s)
}

func TestARevisionThatARepairGivesOutAgainNamesOnlyTheNewWrite(t *testing.T) {
	dir := t.TempDir()
	s := mustOpen(t, dir)
	add(t, s, sample(1))
	add(t, s, sample(2))
	lost := changesAfter(t, s, 1)[0].Cursor
	must(t, s.Close())
	s = mustOpen(t, dir)
	must(t, s.update(func(tx *tx) error { // what a repair leaves if the counters and the last sale are lost
		record, err := tx.loadSale(2)
		tx.count.Revision = 1
		return errors.Join(err, tx.replace(&record, nil))
	}))
	must(t, s.Close())
	s = mustOpen(t, dir)
	add(t, s, sample(4))
	hasLost, _ := s.InHistory(lost)
	hasNew, _ := s.InHistory(changesAfter(t, s, 1)[0].Cursor)
	if hasLost || !hasNew {
		t.Errorf("the history has the lost write: %v; the new one: %v", hasLost, hasNew)
	}
}

func TestAPositionFromAnotherJournalIsRefusedButARenamedLaneGoesOn(t *testing.T) {
	dir, third, fourth := t.TempDir(), Place{Site: "s", Lane: "3"}, Place{Site: "s", Lane: "4"}
	s, till := openAt(t, dir, third), follower{t: t}
	clone := copyOf(t, dir)
	add(t, s, sample(1))
	till.expect(s, 1)
	for name, other := range map[string]*Store{"a clone at another lane": openAt(t, clone, fourth), "a lane of the same name": openAt(t, t.TempDir(), third)} {
		add(t, other, sample(2))
		if _, err := other.ChangesSince(t.Context(), till.at, 1); !errors.Is(err, daybook.ErrForeignPosition) {
			t.Errorf("%s gave %v", name, err)
		}
	}
	must(t, s.Close())
	s = openAt(t, dir, fourth)
	add(t, s, sample(2))
	till.expect(s, 2)
}

package journal

import (
	"slices"
	"testing"

	"fancash-kiosk/redeem"
)

func changesAfter(t *testing.T, s *Store, after Revision) (all []Change) {
	for {
		batch, err := s.Changes(after, 2)
		must(t, err)
		if len(batch) == 0 {
			return all
		}
		all, after = append(all, batch...), batch[len(batch)-1].Cursor.Revision
	}
}

func TestTheFeedGivesEachSalesLatestWriteInOrderAndWakesItsReader(t *testing.T) {
	s := mustOpen(t, t.TempDir())
	first := add(t, s, sample(0))
	add(t, s, sample(3))
	add(t, s, sample(6))
	written := s.Written()
	must(t, s.SetLinkMemory(redeem.LinkMemory{}))
	select {
	case <-written:
		t.Error("the reader was woken for no sale")
	default:
	}
	must(t, s.Put(first))
	<-written
	var got [][2]uint64
	for _, change := range changesAfter(t, s, 0) {
		got = append(got, [2]uint64{uint64(change.Cursor.Revision), change.Sale.Seq})
		if change.Sale.Credentials.Assertion == "" {
			t.Errorf("%s has no credentials", change.Sale.ID)
		}
	}
	if !slices.Equal(got, [][2]uint64{{2, 2}, {3, 3}, {4, 1}}) {
		t.Errorf("got %v", got)
	}
}

func TestACursorFromAfterAnImageWasTakenIsNotInTheImagesHistory(t *testing.T) {
	dir := t.TempDir()
	s := mustOpen(t, dir)
	add(t, s, sample(0))
	image := copyOf(t, dir)
	add(t, s, sample(1))
	must(t, s.Close())
	s = mustOpen(t, dir)
	add(t, s, sample(2))
	restored := mustOpen(t, image)
	for i := range 3 {
		add(t, restored, sample(10+i)) // it uses the same revisions again
	}
	changes := changesAfter(t, s, 0)
	for _, c := range []struct {
		cursor          Cursor
		original, image bool
	}{
		{Cursor{}, true, true}, {changes[0].Cursor, true, true}, {changes[1].Cursor, true, false}, {changes[2].Cursor, true, false},
		{Cursor{changes[2].Cursor.Epoch, 4}, false, false}, {changesAfter(t, restored, 1)[0].Cursor, false, true},
	} {
		original, _ := s.InHistory(c.cursor)
		image, _ := restored.InHistory(c.cursor)
		if original != c.original || image != c.image {
			t.Errorf("%v is in the original's history: %v; in the image's: %v", c.cursor, original, image)
		}
	}
}

func TestRestartsWithoutASalePushNoWriteOutOfTheHistory(t *testing.T) {
	dir := t.TempDir()
	s := mustOpen(t, dir)
	add(t, s, sample(0))
	cursor := changesAfter(t, s, 0)[0].Cursor
	must(t, s.update(func(tx *tx) error {
		for number := uint64(2); number <= maxEpochs; number++ {
			must(t, save(tx, epochsBucket, numberKey(number), Epoch{ID: "idle", First: 2}))
		}
		return nil
	}))
	for range 2 {
		must(t, s.Close())
		s = mustOpen(t, dir)
	}
	if known, err := s.InHistory(cursor); err != nil || !known || len(s.history) != maxEpochs {
		t.Errorf("got %v, %v, with %d epochs", known, err, len(s.history))
	}
}

func TestNothingIsPrunedBeforeItIsAcknowledged(t *testing.T) {
	dir := t.TempDir()
	s := mustOpen(t, dir)
	for _, n := range []int{1, 2, 4} {
		add(t, s, sample(n))
	}
	must(t, s.KeepAfter(1))
	must(t, s.Close())
	s = mustOpen(t, dir)
	acknowledged, err := s.Prune(noon.Add(day))
	must(t, err)
	must(t, s.KeepNone())
	if rest, err := s.Prune(noon.Add(day)); err != nil || acknowledged != 1 || rest != 2 {
		t.Errorf("dropped %d and then %d: %v", acknowledged, rest, err)
	}
}

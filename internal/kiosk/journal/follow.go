package journal

import (
	"context"
	"errors"
	"strings"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

// This file lets a till follow the feed that feed.go keeps.

var _ daybook.Feed = (*Store)(nil)

// rebuildNote holds a random text that each repair and migration replaces. A repair can bring back an
// earlier version of a sale, under a revision that a reader has passed already.
const rebuildNote Note = "rebuild"

// ChangesSince implements [daybook.Feed]. It is not for a read-only journal.
func (s *Store) ChangesSince(_ context.Context, from daybook.FeedPosition, limit int) (page daybook.FeedPage, err error) {
	if s.db == nil {
		return page, errReadOnly
	}
	rebuild, err := ReadNote[string](s, rebuildNote)
	if err != nil {
		return page, err
	}
	after, err := s.resumeAfter(from, rebuild)
	if err != nil {
		return page, err
	}
	err = s.view(func(t *tx) error {
		count, err := t.counters()
		if err != nil {
			return err
		}
		page.Next = s.positionAt(count.Revision, rebuild)
		for e, err := range t.indexSpan(feedBucket, numberKey(after+1), nil, false) {
			if err != nil {
				return err
			}
			if len(page.Sales)+page.LeftOut == limit {
				page.Next.After = numberOf(e.Key) - 1
				break
			}
			record, err := t.loadFeedEntry(e)
			switch {
			case errors.Is(err, ErrDamaged):
				page.LeftOut++
			case err == nil:
				page.Sales = append(page.Sales, s.withoutCredentials(&record))
			case !errors.Is(err, errAbsent):
				return err
			}
		}
		return nil
	})
	return page, err
}

func (s *Store) withoutCredentials(r *saleRecord) redeem.Sale {
	sale := r.Sale
	s.markForeign(&sale)
	return sale
}

// positionAt is the position of a reader that has passed every write up to head.
func (s *Store) positionAt(head Revision, rebuild string) daybook.FeedPosition {
	place := s.owner.Load().Place
	return daybook.FeedPosition{
		Owner: digest(place.Site + "\n" + place.Lane), Origin: digest(string(s.history[0].ID)),
		Head: uint64(head), Mark: string(s.cursorAt(head).Epoch) + "-" + rebuild, After: uint64(head),
	}
}

// resumeAfter returns the revision after which a reader goes on. That is 0 if the journal has been
// restored or repaired since it gave the position.
func (s *Store) resumeAfter(from daybook.FeedPosition, rebuild string) (Revision, error) {
	if from == (daybook.FeedPosition{}) {
		return 0, nil
	}
	epoch, rebuildThen, _ := strings.Cut(from.Mark, "-")
	madeHere, err := s.InHistory(Cursor{EpochID(epoch), Revision(from.Head)})
	if err != nil {
		return 0, err
	}
	if madeHere && rebuildThen == rebuild {
		return Revision(from.After), nil
	}
	// The first epoch tells two journals of one name apart, unless this journal may have had an earlier one.
	own := s.positionAt(0, rebuild)
	originIsUncertain := rebuild != "" || s.history[0].number != 1
	if from.Owner == own.Owner && (from.Origin == own.Origin || originIsUncertain) {
		return 0, nil
	}
	return 0, daybook.ErrForeignPosition
}

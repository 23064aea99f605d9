package server_test

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/backup"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// follow reads the feed in small pages until one is empty.
func follow(t *testing.T, h *hubtest.Hub, after string) (ids []sale.ID, cursor string) {
	t.Helper()
	for {
		page := kt.As[booksapi.Changes](t, h.Get("/v1/changes?limit=2&after="+after))
		if len(page.Sales) == 0 {
			return ids, page.Cursor
		}
		for _, changed := range page.Sales {
			ids = append(ids, changed.ID)
		}
		after = page.Cursor
	}
}

// sendQueued uploads sales that the hub has no call to make for, so that only the test changes them.
func sendQueued(t *testing.T, lane *hubtest.Lane, count int) (ids []sale.ID) {
	t.Helper()
	for range count {
		queued := hubtest.Queued(noon, 5*sale.Dollar)
		kt.Must(t, lane.Send(queued))
		ids = append(ids, queued.ID)
	}
	return ids
}

func refundADollar(t *testing.T, h *hubtest.Hub, id sale.ID) {
	t.Helper()
	kt.As[books.Sale](t, h.Post("/v1/sales/"+string(id)+"/refunds?wait=0s", kt.Body{"amount": "1"}))
}

func TestTheHubsFeedGivesEachChangeAcrossARestartAndRefusesAnotherHubsCursor(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		h := hubtest.Start(t, where, nil)
		_, cursor := follow(t, h, "")
		ids := sendQueued(t, h.Join("1"), 5)
		got, cursor := follow(t, h, cursor)
		equal(t, "the feed", got, ids)
		h.Stop()
		h = hubtest.Start(t, where, nil)
		refundADollar(t, h, ids[1])
		page := kt.As[booksapi.Changes](t, h.Get("/v1/changes?wait=5m&after="+cursor))
		if len(page.Sales) != 1 || page.Sales[0].ID != ids[1] || page.Sales[0].Refundable != 4*sale.Dollar {
			t.Fatalf("after a restart and a refund the feed gave %+v", page)
		}
		receipts := kt.As[books.Receipts](t, h.Get("/v1/sales/"+string(ids[1])+"/receipt"))
		equal(t, "the key of the refund's receipt", receipts.Refunds[0].Key, page.Sales[0].Refunds[0].Key)
		equal(t, "whether the receipt names the lane", slices.Contains(receipts.Lines, books.Line{Kind: books.LineField, Label: "Lane", Text: "1"}), true)

		kt.Must(t, h.Books.DB.Write(t.Context(), func(ctx context.Context, tx *sql.Tx) error {
			_, err := tx.ExecContext(ctx, `UPDATE records SET record = $1 WHERE number = 1`, []byte("{"))
			return err
		}))
		page = kt.As[booksapi.Changes](t, h.Get("/v1/changes?limit=1"))
		if page.LeftOut != 1 || len(page.Sales) != 1 || page.Sales[0].ID != ids[2] {
			t.Errorf("with a damaged record the feed gave %+v", page)
		}

		other := hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, nil)
		equal(t, "another hub's answer", other.Get("/v1/changes?after="+cursor).Code(), sale.ReasonForeignCursor)
		equal(t, "the answer to a changed cursor", h.Get("/v1/changes?after=4"+cursor[1:]).Code(), sale.ReasonBadRequest)
	})
}

func TestAWaitingReaderMissesNothingThatOtherProcessesWrite(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		const lanes, each = 4, 10
		reader := hubtest.Start(t, where, nil)
		var sending sync.WaitGroup
		defer sending.Wait()
		writers := []*hubtest.Hub{reader}
		if where.URL != "" {
			writers = nil
			for range 2 {
				beside := database.Options{URL: where.URL, Dir: inmemory.Dir(t)}
				copyKeys(t, where.Dir, beside.Dir)
				writers = append(writers, hubtest.Start(t, beside, nil))
			}
		}
		for i := range lanes {
			lane := writers[i%len(writers)].Join(fmt.Sprint(i))
			sending.Go(func() {
				for range each {
					if err := lane.Send(hubtest.Queued(noon, sale.Dollar)); err != nil {
						t.Error(err)
					}
				}
			})
		}
		seen, cursor := map[sale.ID]bool{}, ""
		for len(seen) < lanes*each {
			page := kt.As[booksapi.Changes](t, reader.Get("/v1/changes?wait=20s&limit=3&after="+cursor))
			if len(page.Sales) == 0 {
				t.Fatalf("the feed gave only %d sales", len(seen))
			}
			for _, changed := range page.Sales {
				equal(t, "whether the sale came before", seen[changed.ID], false)
				seen[changed.ID] = true
			}
			cursor = page.Cursor
		}
	})
}

func TestARestoredHubsFeedSkipsNoSale(t *testing.T) {
	t.Parallel()
	for name, unawares := range map[string]bool{"from a backup": false, "unawares": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			engines.Each(t, func(t *testing.T, into database.Options) {
				file := filepath.Join(into.Dir, "backup")
				from := database.Options{Dir: inmemory.Dir(t)}
				h := hubtest.Start(t, from, nil)
				kept := sendQueued(t, h.Join("1"), 3)
				_, beforeBackup := follow(t, h, "")
				_, err := backup.Save(t.Context(), h.Books.DB, file)
				kt.Must(t, err)
				refundADollar(t, h, kept[0])
				// The first sale is still ahead of this reader, and behind it in the backup.
				midway := kt.As[booksapi.Changes](t, h.Get("/v1/changes?limit=2")).Cursor
				_, caughtUp := follow(t, h, midway)

				copyKeys(t, from.Dir, into.Dir)
				kt.Must(t, restore(t, file, into))
				if unawares {
					db, err := database.Open(t.Context(), into)
					kt.Must(t, err)
					_, err = db.Exec(`UPDATE venue SET backup = 0`)
					kt.Must(t, err)
					kt.Must(t, db.Close())
				}
				h = hubtest.Start(t, into, nil)
				got, _ := follow(t, h, caughtUp)
				equal(t, "the feed while the hub is behind the cursor", got, kept)
				later := sendQueued(t, h.Join("2"), 3)
				got, _ = follow(t, h, beforeBackup)
				equal(t, "the feed after a cursor that the backup has", got, later)
				for _, cursor := range []string{midway, caughtUp} {
					got, _ = follow(t, h, cursor)
					equal(t, "the feed once the hub has written past the cursor", got, slices.Concat(kept, later))
				}
			})
		})
	}
}

func TestTheSalesOfSchemaTwoHaveTheirPlaceInTheFeed(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		for _, name := range fixtureFiles() {
			kt.Must(t, os.WriteFile(filepath.Join(where.Dir, name), kt.Unzipped(t, filepath.Join("testdata/schema-2", name+".gz")), 0o600))
		}
		if where.URL != "" {
			kt.Must(t, restore(t, filepath.Join(where.Dir, database.File), where))
		}
		h := hubtest.Start(t, where, nil)
		got, cursor := follow(t, h, "")
		var want []sale.ID
		var queued sale.ID
		for _, listed := range kt.As[books.Page](t, h.Get("/v1/sales")).Sales {
			want = append(want, listed.ID)
			if listed.Pending > 0 {
				queued = listed.ID
			}
		}
		equal(t, "the sales in the feed", slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
		refundADollar(t, h, queued)
		got, _ = follow(t, h, cursor)
		equal(t, "the feed after a refund", got, []sale.ID{queued})
	})
}

package server_test

import (
	"net/http"
	"sync"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/hubtest"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// postAtOnce sends one body six times, each under its own key, and counts the replies by their problem's code.
func postAtOnce(h *hubtest.Hub, path string, body kt.Body) map[sale.ReasonCode]int {
	replies := make([]kt.Reply, 6)
	var posting sync.WaitGroup
	for i := range replies {
		posting.Go(func() { replies[i] = h.Post(path, body) })
	}
	posting.Wait()
	counts := map[sale.ReasonCode]int{}
	for _, reply := range replies {
		counts[reply.Code()]++
	}
	return counts
}

func TestOfChangesThatSawTheSameRevisionOnlyOneIsMade(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		h := hubtest.Start(t, where, nil)
		queued, lost := hubtest.Queued(time.Now(), 100*sale.Dollar), hubtest.Queued(time.Now(), 9*sale.Dollar)
		lost.WriteOff, lost.LostAt = sale.ReasonInterrupted, time.Now()
		kt.Must(t, h.Join("1").Send(queued, lost))

		path := "/v1/sales/" + string(queued.ID)
		shown := kt.As[books.Sale](t, h.Get(path)).Revision
		equal(t, "the replies to refunds", postAtOnce(h, path+"/refunds?wait=0", kt.Body{"amount": "12", "revision": shown}),
			map[sale.ReasonCode]int{"": 1, sale.ReasonSaleChanged: 5})
		equal(t, "the reply to a cancellation", h.Post(path+"/cancel?wait=0", kt.Body{"revision": shown}).Code(), sale.ReasonSaleChanged)
		equal(t, "the reply without a condition", h.Post(path+"/cancel?wait=0", nil).Status, http.StatusOK)

		path = "/v1/sales/" + string(lost.ID)
		shown = kt.As[books.Sale](t, h.Get(path)).Revision
		resolve := func(by, note string) kt.Reply {
			return h.Post(path+"/resolve", kt.Body{"by": by, "note": note, "revision": shown})
		}
		equal(t, "the reply to a resolution", resolve("A", "booked").Status, http.StatusOK)
		equal(t, "whether its repeat is a replay", resolve("A", "booked").Header.Get("Idempotent-Replayed"), "true")
		equal(t, "the reply to another note", resolve("A", "paid in cash").Code(), sale.ReasonSaleChanged)
		equal(t, "the reply to another manager", resolve("B", "booked").Code(), sale.ReasonSaleChanged)
		equal(t, "the reply to a retry", h.Post(path+"/retry", kt.Body{"by": "A", "revision": shown}).Code(), sale.ReasonSaleChanged)

		for range 2 { // the second close follows one that holds no movement
			preview := kt.As[books.Close](t, h.Get("/v1/closes/next"))
			equal(t, "the replies to closes", postAtOnce(h, "/v1/closes", kt.Body{"revision": preview.Revision}),
				map[sale.ReasonCode]int{"": 1, sale.ReasonClosedMeanwhile: 5})
		}
	})
}

func TestACaptureDoesNotChangeASalesRevision(t *testing.T) {
	t.Parallel()
	captured := hubtest.Captured(noon, 20*sale.Dollar)
	pending := captured
	pending.Holds, pending.History = nil, nil
	equal(t, "the settlement before", pending.Settlement(), sale.SettlementPending)
	equal(t, "the revision", sale.RevisionOf(&captured), sale.RevisionOf(&pending))
}

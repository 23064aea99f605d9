package venue_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/sandbox"
)

// shutDown is an orderly stop. A plain stop is a power cut, as far as the hub can tell.
func (l *lane) shutDown() {
	l.orderly = true
	l.stop()
	l.orderly = false
}

// standing waits until a lane without contact would be silent, and says how the hub shows the lane.
func (r *rig) standing(name string) string {
	time.Sleep(35 * time.Second)
	all := must(r.hub.Lanes(r.t.Context()))
	switch l := all[slices.IndexFunc(all, func(l venue.Lane) bool { return l.Name == name })]; {
	case l.Closed && l.Silent:
		return "both"
	case l.Closed:
		return "closed"
	case l.Silent:
		return "silent"
	}
	return "open"
}

func TestALaneIsClosedOnlyIfTheHubKnowsThatItHasNothingLeft(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		a, b := r.lane("1"), r.lane("2")
		last := a.sell(5*dollar, r.code(10*dollar)).ID
		time.Sleep(50 * time.Millisecond) // settled, and not yet uploaded
		a.shutDown()
		equal(r, "the last sale at the hub", r.atHub(last).Captured(), 5*dollar)
		r.hub.stop()
		r.startHub()
		equal(r, "after a shutdown and a restart of the hub", r.standing("1"), "closed")

		a.start()
		a.stop()
		equal(r, "after a start and a power cut", r.standing("1"), "silent")

		a.start()
		goOffline(a)
		a.sold(3 * dollar)
		a.shutDown()
		equal(r, "with a queued sale", r.standing("1"), "silent")
		a.start()
		r.heal()

		b.lan.Set(unplugged)
		unknownToHub := b.sold(4 * dollar)
		a.lan.Set(unplugged)
		must(a.refund(unknownToHub, "k", dollar))
		a.lan.Set(sandbox.NoFault)
		time.Sleep(20 * time.Second)
		a.shutDown()
		equal(r, "with a refund in its outbox", r.standing("1"), "silent")
		a.start()

		began := time.Now()
		b.shutDown()
		equal(r, "whether the stop was quick with the hub away", time.Since(began) <= 2*time.Second, true)
		equal(r, "with the hub away", r.standing("2"), "silent")
		b.start()
	})
}

func TestAClosedLaneThatStartsWithoutItsHubSellsAndOpensAtItsFirstContact(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		a := r.lane("1")
		a.shutDown()
		a.lan.Set(unplugged)
		a.start()
		goOffline(a)
		a.sold(3 * dollar)
		a.lan.Set(sandbox.NoFault)
		equal(r, "the lane", r.standing("1"), "open")
		equal(r, "the risk", r.status().Exposure.Queued, 3*dollar)
	})
}

// recordRequests keeps the lanes' requests, and returns a function that delivers those of one route again.
func (r *rig) recordRequests() (repeat func(route string)) {
	repeats := map[string][]func(){}
	handler := r.hub.handler
	recording := *r.hub
	recording.handler = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		body := must(io.ReadAll(req.Body))
		again := req.Clone(r.t.Context())
		r.with(func() {
			repeats[req.URL.Path] = append(repeats[req.URL.Path], func() {
				again.Body = io.NopCloser(bytes.NewReader(body))
				handler.ServeHTTP(httptest.NewRecorder(), again)
			})
		})
		req.Body = io.NopCloser(bytes.NewReader(body))
		handler.ServeHTTP(w, req)
	})
	r.with(func() { r.hub = &recording })
	return func(route string) {
		var all []func()
		r.with(func() { all = repeats[route] })
		equal(r, "whether there are requests to "+route, len(all) > 0, true)
		for _, deliver := range all {
			deliver()
		}
	}
}

func TestALateRequestNeitherOpensNorClosesALane(t *testing.T) {
	scenario(t, kind, func(r *rig) {
		repeat := r.recordRequests()
		a := r.lane("1")
		a.sold(2 * dollar)
		a.shutDown()
		repeat(string(protocol.FeedRoute))
		repeat(string(protocol.NewsRoute))
		equal(r, "after late requests of the run that has ended", r.standing("1"), "closed")

		a.start()
		a.stop()
		repeat(string(protocol.ShutdownRoute))
		equal(r, "after a late shutdown of an earlier run", r.standing("1"), "silent")
	})
}

func TestARestoredHubWaitsForALaneThatWasClosedInItsBackup(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		a := r.lane("1")
		id := a.sold(10 * dollar)
		a.shutDown()
		restore := r.backUp()
		a.start()
		must(a.refund(id, "k", dollar))
		time.Sleep(5 * time.Second)
		a.shutDown()
		restore(true)
		r.startHub()
		equal(r, "the lane at the restored hub", r.standing("1"), "silent")
		equal(r, "the lanes that are awaited", len(r.status().Awaited), 1)
		a.start()
		a.shutDown()
		equal(r, "the lane once it has been heard", r.standing("1"), "closed")
		equal(r, "what the hub knows to be refunded", r.atHub(id).Refunded(), dollar)
		r.expectLedger(10*dollar, dollar)
	})
}

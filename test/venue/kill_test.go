package venue_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/engines"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

var kills = flag.Int("kills", 12, "how many times to kill a lane, a hub or the database")

func TestKilledInEveryPartTheVenuesBooksEqualTheLedger(t *testing.T) {
	t.Parallel()
	cluster, fanatics := engines.NewCluster(t), kt.NewSandbox(t, sandbox.Options{})
	address := cluster.NewDatabase(t)
	hubs := []*hub{setUp(t, fanatics, address).start(), setUp(t, fanatics, address)}
	hubs[1].refuses("copy them from the other hub", "doctor")
	kt.Must(t, os.Mkdir(hubs[1].file("state"), 0o700))
	for _, name := range venue.KeyFiles {
		kt.Must(t, os.Link(hubs[0].file("state/"+name), hubs[1].file("state/"+name)))
	}
	hubs[1].start()
	var lanes []*kt.Kiosk
	for i := range 3 {
		lanes = append(lanes, newLane(t, fanatics, fmt.Sprint(i+1)).Set("sale.hold_wait", "200ms").StartOnline())
		lanes[i].Join(hubs[0].invite(hubs[i%2].address, hubs[1-i%2].address))
	}
	fanatics.SetLatency(5 * time.Millisecond)

	told := trade(t, lanes, func() {
		rng := rand.New(rand.NewPCG(1, 0))
		for i := range *kills {
			fanatics.SetOutage(sandbox.NoFault)
			if i%4 == 1 {
				fanatics.SetOutage(sandbox.LoseRequest)
			}
			pause := func() { time.Sleep(200*time.Millisecond + time.Duration(rng.Int64N(int64(600*time.Millisecond)))) }
			pause()
			switch i % 3 {
			case 0:
				k := lanes[i/3%3]
				k.Kill()
				k.Start()
			case 1:
				h := hubs[i/3%2]
				h.signal(syscall.SIGKILL)
				pause()
				h.start()
			default:
				cluster.Kill()
				if reply := hubs[0].do(http.MethodGet, "/v1/report", nil); reply.Code() != sale.ReasonHubDatabaseFailed || reply.Status != http.StatusServiceUnavailable {
					t.Errorf("without its database the hub says %d %s", reply.Status, reply.Body)
				}
				pause()
				cluster.Start(t)
			}
		}
		fanatics.SetOutage(sandbox.NoFault)
	})

	h := hubs[0]
	awaitRest(t, h, lanes, told)
	ledger, doubts := fanatics.Ledger(), 0
	// A hub that dies during a refund leaves a doubt. The test reads the ledger, as Fanatics support would.
	for _, s := range get[books.Page](h, "/v1/sales?needs_attention=true&limit=1000").Sales {
		if len(s.Attention) != 1 || s.Attention[0].Kind != sale.ConcernRefundUnknown {
			t.Fatalf("sale %s needs attention: %+v\n%v", s.ID, s.Attention, s.History)
		}
		finding := "not_refunded"
		if slices.ContainsFunc(ledger, func(hold sandbox.Hold) bool { return hold.Reference == s.Holds[0].Reference && hold.Refunded > 0 }) {
			finding = "refunded"
		}
		kt.As[books.Sale](t, h.do(http.MethodPost, "/v1/sales/"+string(s.ID)+"/resolve", kt.Body{"by": "manager", "note": "asked", "finding": finding}))
		doubts++
	}
	awaitRest(t, h, lanes, told)

	ledger = fanatics.Ledger()
	want, report := ledger.Totals(), get[books.Report](h, "/v1/report?date=all")
	closed := kt.As[books.Close](t, hubs[1].do(http.MethodPost, "/v1/closes", nil))
	t.Logf("%d kills: %v, %d refunds, %d doubts; the ledger has %+v", *kills, report.Outcomes, closed.Refunds, doubts, want)
	if closed.Captures != want.Captures || closed.Captured != want.Captured || closed.Refunded != want.Refunded ||
		report.Captured != want.Captured || report.Refunded != want.Refunded || want.Held != 0 {
		t.Errorf("the ledger has %+v, the close %+v and the report %+v", want, closed.Totals, report)
	}
	if report.Outcomes[sale.Approved] == 0 || report.Outcomes[sale.AcceptedOffline] == 0 || closed.Refunds == 0 {
		t.Error("the kills did not meet live sales, a queue and refunds")
	}
	for _, heard := range told {
		s := get[books.Sale](h, "/v1/sales/"+string(heard.ID))
		if s.Outcome != heard.Outcome || s.Approved != heard.Approved || s.Captured+s.Deducted != s.Approved || s.Refunded > sale.Dollar {
			t.Errorf("the till was told %+v, and the hub has %+v", heard, s)
		}
	}
}

// trade has a till at each lane sell during havoc, and take every fourth sale
// back in part at the next lane. Each sends its request again until it is answered.
func trade(t *testing.T, lanes []*kt.Kiosk, havoc func()) (told []books.Sale) {
	var mu sync.Mutex
	var tills sync.WaitGroup
	var done atomic.Bool
	insist := func(address string, body kt.Body) (s books.Sale) {
		for key := fmt.Sprint(rand.Uint64()); t.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
			req := kt.NewRequest(http.MethodPost, address, body)
			req.Header.Set("Idempotency-Key", key)
			if reply, err := kt.Try(req); err == nil && (reply.Status == http.StatusOK && json.Unmarshal(reply.Body, &s) == nil || reply.Status/100 == 4) {
				break
			}
		}
		return s
	}
	for i, k := range lanes {
		own, next := k.URL, lanes[(i+1)%len(lanes)].URL
		tills.Go(func() {
			var before books.Sale
			for n := 0; !done.Load() && t.Context().Err() == nil; n++ {
				s := insist(own+"/v1/sales", kt.Body{"amount": fmt.Sprint(2 + n%5), "code": k.Customer(15)})
				mu.Lock()
				told = append(told, s)
				mu.Unlock()
				if n%4 == 3 && before.Approved > 0 {
					insist(next+"/v1/sales/"+string(before.ID)+"/refunds?wait=0s", kt.Body{"amount": "1"})
				}
				before = s
				time.Sleep(100 * time.Millisecond)
			}
		})
	}
	havoc()
	done.Store(true)
	tills.Wait()
	return told
}

// awaitRest waits until nothing is unsettled or reserved, and the hub's movements are the lanes'.
func awaitRest(t *testing.T, h *hub, lanes []*kt.Kiosk, told []books.Sale) {
	t.Helper()
	var state string
	for deadline := time.Now().Add(3 * kt.Patience); time.Now().Before(deadline); time.Sleep(250 * time.Millisecond) {
		if h.do(http.MethodGet, "/healthz", nil).Status != http.StatusOK {
			continue
		}
		status, sales := get[server.Status](h, "/v1/status"), get[books.Report](h, "/v1/report?date=all").Sales
		state = fmt.Sprintf("%d of %d sales, %+v", sales, len(told), status)
		atRest := status.Queue.Unsettled == 0 && status.Venue.Exposure.Total == 0 && sales == len(told)
		for i, k := range lanes {
			own, theirs := kt.As[books.MovementsEnd](t, k.Get("/v1/movements")).Totals, get[books.MovementsEnd](h, fmt.Sprint("/v1/movements?lane=", i+1)).Totals
			lane := k.Status()
			state += fmt.Sprintf("\nlane %d: %+v, at the hub %+v; %+v", i+1, own, theirs, lane.Hub)
			atRest = atRest && lane.Queue.Unsettled == 0 && lane.Hub.RefundsWaiting == 0 && own == theirs
		}
		if atRest {
			return
		}
	}
	t.Fatalf("the venue has not come to rest: %s", state)
}

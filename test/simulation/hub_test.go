package simulation

import (
	"cmp"
	"context"
	"crypto/tls"
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
	"fancash-kiosk/redeem"
)

const (
	maxVenue = 120 * redeem.Dollar
	maxAlone = 30 * redeem.Dollar
)

// site names a venue. Every lane begins at the park.
type site string

const (
	park  site = "park"
	arena site = "arena"
)

// newHubs are machines like a lane's, each with its own faults. One SQLite
// file stands in for the PostgreSQL that several would share.
func (w *world) newHubs(dir string, at site, n int) (hubs []*lane) {
	dir = filepath.Join(dir, string(at))
	w.must(os.MkdirAll(dir, 0o700))
	for i := range n {
		hubs = append(hubs, &lane{world: w, name: fmt.Sprintf("%s%d.invalid:8470", at, i), config: config{site: at}, dir: dir, isHub: true})
	}
	return hubs
}

func (w *world) hubsOf(at site) []*lane {
	if at == arena {
		return w.arenaHubs
	}
	return w.hubs
}

func (w *world) sites() []site {
	if w.arenaHubs == nil {
		return []site{park}
	}
	return []site{park, arena}
}

// someHub is a process of the park's hub, or nil while none runs.
func (w *world) someHub() *process { return w.someHubOf(park) }

func (w *world) someHubOf(at site) *process {
	hubs := w.hubsOf(at)
	for _, i := range w.random("some hub").Perm(len(hubs)) {
		if p := hubs[i].running(); p != nil {
			return p
		}
	}
	return nil
}

// atHub calls do on a running process of a site's hub, and tries again until do succeeds.
func (w *world) atHub(at site, do func(*process) error) {
	w.must(keepTrying(func() error {
		p := w.someHubOf(at)
		if p == nil {
			return errors.New("the hub is not running")
		}
		return do(p)
	}))
}

// keepTrying gives up after ten minutes.
func keepTrying(do func() error) (err error) {
	for began := time.Now(); time.Since(began) < 10*time.Minute; time.Sleep(3*time.Second + time.Microsecond) {
		err = do()
		if err == nil {
			break
		}
	}
	return err
}

// endLeases has the processes take sales from each other at any point of a
// call, as they would after a stall or with clocks that differ.
func (w *world) endLeases(faultPeriod context.Context) {
	rng := w.random("leases")
	for len(w.hubs) > 1 && sleep(faultPeriod, between(rng, 100*time.Millisecond, 6*time.Second)) == nil {
		p := w.someHub()
		if p == nil {
			continue
		}
		if err := p.exec(`UPDATE records SET lease_until = 0 WHERE work = 1`); err == nil {
			w.count("leases ended")
		}
	}
}

func (p *process) exec(statement string) error {
	return p.hub.DB.Write(context.Background(), func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, statement)
		return err
	})
}

// manage is a manager who refunds, cancels and retries the venue's last sales at the hub.
func (w *world) manage(faultPeriod context.Context) {
	rng := w.random("manager")
	for i := 0; sleep(faultPeriod, between(rng, time.Second, 40*time.Second)) == nil; i++ {
		p, sale, action := w.someHubOf(pick(rng, w.sites()...)), w.someReceipt(rng), rng.IntN(5)
		if action == 1 {
			sale = cmp.Or(w.someDoubtfulRefund(rng, w.lanes...), sale)
		}
		if p == nil || sale == nil {
			continue
		}
		var err error
		w.locked(func() { sale.changedAtHub = true })
		switch action {
		case 0:
			w.locked(func() { sale.triedToCancel = true })
			_, err = p.hub.Cancel(faultPeriod, sale.id, "manager")
		case 1:
			err = w.retryAtHub(faultPeriod, p, sale)
		default:
			req := redeem.RefundRequest{Key: fmt.Sprint("hub-", i), Amount: redeem.Amount(1+rng.IntN(1000)) * redeem.Cent}
			w.locked(func() { sale.refundsTried += req.Amount })
			_, err = p.hub.Refund(faultPeriod, sale.id, req)
		}
		if err == nil { // many are rightly refused
			w.count("change at the hub")
		}
	}
}

func (l *lane) database() database.Options { return database.Options{Dir: l.dir, Unsynced: true} }

func (l *lane) runHub(power context.Context) (err error) {
	ctx, stop := context.WithCancel(power)
	defer stop()
	p := l.newProcess()
	p.hub, err = server.OpenParts(context.Background(), l.database(), p.gatewayOptions(), venue.Options{
		Setup: p.config.setup(), ProbeInterval: 30 * time.Second, Caps: protocol.Caps{Caps: l.caps, MaxVenue: maxVenue, MaxAlone: maxAlone},
	})
	if err != nil {
		return err
	}
	closeHub := sync.OnceValue(p.hub.Close)
	p.stop = func() {
		stop()
		if p.dead.Load() {
			_ = closeHub() // a process that has crashed writes no more
		}
	}
	p.handler = p.hub.Handler()
	l.locked(func() { l.process = p })
	err = p.hub.Run(ctx)
	l.locked(func() { l.process = nil })
	if p.dead.Load() || ctx.Err() != nil {
		err = nil
	}
	return errors.Join(err, closeHub())
}

// lan carries one process's requests to the hub. It leaves TLS out, and shows
// the hub the lane's key as the handshake would.
type lan struct {
	*process
	identity tls.Certificate
}

func (n lan) RoundTrip(req *http.Request) (*http.Response, error) {
	reply, err := n.carry(req)
	if err != nil || reply.StatusCode != http.StatusOK {
		n.lane.locked(func() { n.lane.hubFailedAt = time.Now() })
	}
	return reply, err
}

func (n lan) carry(req *http.Request) (*http.Response, error) {
	l := n.lane
	rng := l.random("lan", l.name, l.isCopy, path.Base(req.URL.Path))
	arrival, err := detachedCopy(req)
	if err != nil {
		return nil, err
	}
	inmemory.ShowKey(arrival, n.identity)
	time.Sleep(between(rng, time.Microsecond, 2*time.Millisecond))
	fault := l.lanFault()
	if fault == sandbox.NoFault && l.faultHappens(rng, l.faultRate/2) {
		fault = pick(rng, sandbox.LoseRequest, sandbox.LoseReply, sandbox.LoseReply, arriveLate)
	}
	hubs := slices.Concat(l.hubs, l.arenaHubs)
	machine := hubs[slices.IndexFunc(hubs, func(hub *lane) bool { return hub.name == req.URL.Host })]
	switch hub := machine.running(); {
	case hub == nil, n.dead.Load(), fault == noRoute, fault == sandbox.LoseRequest:
		return nil, syscall.ECONNREFUSED
	case fault == sandbox.Hang:
		return nil, sleep(req.Context(), time.Hour)
	case fault == arriveLate:
		l.inFlight.Go(func() {
			time.Sleep(between(rng, 100*time.Millisecond, 10*time.Second))
			if machine.running() == hub {
				hub.handler.ServeHTTP(httptest.NewRecorder(), arrival)
			}
		})
		return nil, syscall.ECONNRESET
	default:
		reply := httptest.NewRecorder()
		hub.handler.ServeHTTP(reply, arrival.WithContext(req.Context()))
		time.Sleep(between(rng, time.Microsecond, 2*time.Millisecond))
		if fault == sandbox.LoseReply || hub.dead.Load() || n.dead.Load() || l.lanFault() != sandbox.NoFault {
			return nil, syscall.ECONNRESET
		}
		return reply.Result(), nil
	}
}

func (l *lane) lanFault() (fault sandbox.Fault) {
	l.locked(func() {
		fault = l.partition
		if l.cutOff {
			fault = noRoute
		}
	})
	return fault
}

// injectPartitions cuts the lane off from its hub now and then.
func (l *lane) injectPartitions(faultPeriod context.Context) {
	rng := l.random("partitions", l.name)
	for sleep(faultPeriod, between(rng, 5*time.Second, 150*time.Second)) == nil {
		l.count("partition")
		fault := pick(rng, noRoute, sandbox.Hang)
		l.locked(func() { l.partition = fault })
		_ = sleep(faultPeriod, between(rng, time.Second, pick(rng, 10*time.Second, 2*time.Minute)))
		l.locked(func() { l.partition = sandbox.NoFault })
	}
}

// injectVenueOutages takes the whole venue's internet away now and then.
func (w *world) injectVenueOutages(faultPeriod context.Context) {
	rng := w.random("internet")
	for sleep(faultPeriod, between(rng, 5*time.Second, 2*time.Minute)) == nil {
		w.locked(func() { w.internetDown = true })
		_ = sleep(faultPeriod, between(rng, 20*time.Second, 2*time.Minute))
		w.locked(func() { w.internetDown = false })
	}
}

// enrol has every lane join before the faults begin.
func (w *world) enrol() {
	time.Sleep(2 * time.Second)
	for _, l := range w.lanes {
		if !l.isOff() {
			l.join()
		}
	}
}

// join has a machine join the hub of its site, whether it is running or switched off.
func (l *lane) join() {
	at := l.readConfig().site
	hubs := l.hubsOf(at)
	first := l.random("addresses", l.name).IntN(len(hubs))
	var invitation string
	l.atHub(at, func(p *process) (err error) {
		invitation, err = p.hub.Invite(context.Background(), hubs[first].name+","+hubs[(first+1)%len(hubs)].name, time.Hour)
		return err
	})
	err := keepTrying(func() (err error) {
		switch p := l.running(); {
		case l.isOff():
			_, err = hubclient.Enrol(context.Background(), l.newProcess().hubOptions(), invitation)
		case p == nil:
			err = errNotRunning
		default:
			_, err = p.hubClient.Join(context.Background(), invitation)
		}
		return err
	})
	if err != nil {
		l.fail("lane %s does not join: %v", l.name, err)
	}
}

var errNotRunning = errors.New("the lane is not running")

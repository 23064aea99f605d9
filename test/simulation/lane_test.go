package simulation

import (
	"context"
	"crypto/tls"
	"net/http"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"time"

	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// lane is one machine, which outlives the processes that run on it.
type lane struct {
	*world
	name, dir, machine string
	inMemory           *memoryJournal // nil if the journal is real
	device             device
	resendRefunds      bool
	isCopy, isHub      bool
	receiptByKey       map[string]*receipt // by idempotency key

	// Guarded by world.mu:
	config
	process *process
	closed  bool // the cashier waits for the tech
	hasLeft bool // it has been told to leave its hub, whether or not it has joined one since

	refusalsShown []string // in its status, at the end of the day
	skippedAWeek  bool     // its clock did, so it may have dropped the refunds that it kept for a restored hub
	off           bool     // switched off
	cutOff        bool     // from the hub, whatever other faults begin or end
	partition     sandbox.Fault
	hubFailedAt   time.Time                     // when a request to the hub last failed
	accepted      map[redeem.SaleID]redeem.Sale // the offline sales, as they were then
	nextBoot      time.Time
	outage        sandbox.Fault
	outageSince   time.Time
	middlebox     *middlebox
	lag           time.Duration
	diskFull      bool
	clockOffset   time.Duration
	written       map[redeem.SaleID]redeem.Sale        // every sale, as last given to the journal
	stored        map[redeem.SaleID]redeem.Credentials // those that the journal took
}

// config is what a tech may change at a machine. A process reads it when it starts.
type config struct {
	label    string // site.lane; the simulation's own name for the machine never changes
	site     site
	testMode bool
	adopts   bool // the tech has run adopt
}

func (l *lane) readConfig() (c config) {
	l.locked(func() { c = l.config })
	return c
}

func (c config) setup() protocol.Setup {
	return protocol.Setup{Site: string(c.site), TestTransactions: c.testMode}
}

// process is one run of the daemon. Once dead it can neither write nor send.
type process struct {
	disk
	lane          *lane
	config        config
	kiosk         *redeem.Kiosk
	hubClient     *hubclient.Client // nil without a hub
	started       time.Time
	stop          context.CancelFunc
	dead          atomic.Bool
	alive         context.Context // ends with a crash, which cuts every connection
	kill          context.CancelFunc
	refunds       refundPace  // guarded by world.mu
	heardFanatics atomic.Bool // it has had a whole answer, which tells it Fanatics' time

	// For a hub's process:
	hub     *server.Parts
	handler http.Handler
}

func (l *lane) newProcess() *process {
	p := &process{lane: l, config: l.readConfig(), started: time.Now()}
	p.alive, p.kill = context.WithCancel(context.Background())
	return p
}

// longestStop is how long an orderly stop may wait for calls that move money.
const longestStop = 25 * time.Second

// keepRunning restarts the process whenever it ends, as systemd does.
func (l *lane) keepRunning(power context.Context) {
	run := l.runKiosk
	if l.isHub {
		run = l.runHub
	}
	for boot := time.Now().Add(between(l.random("boot", l.name), time.Microsecond, time.Second)); sleep(power, time.Until(boot)) == nil; {
		if l.isOff() {
			boot = boot.Add(time.Second)
			continue
		}
		if err := run(power); err != nil {
			l.fail("%s does not start: %v", l.name, err)
			return
		}
		l.locked(func() { boot = l.nextBoot })
		if time.Now().After(boot) {
			boot = boot.Add(longestStop)
		}
	}
}

func (l *lane) runKiosk(power context.Context) (err error) {
	ctx, stop := context.WithCancel(power)
	defer stop()
	p := l.newProcess()
	p.stop = stop
	p.disk, err = l.openDisk(p.config)
	if err != nil {
		return err
	}
	defer p.Close()
	l.forgetUnstored()
	opts := laneparts.Options{
		Journal:  p,
		Kiosk:    redeem.Options{Site: string(p.config.site), Lane: p.config.label, Offline: l.caps, ResendRefunds: l.resendRefunds, WallClock: l.wallClock},
		Fanatics: p.gatewayOptions(),
	}
	if stored, isReal := p.disk.(*journal.Store); isReal && l.hubs != nil {
		opts.Hub = new(p.hubOptions())
		opts.Hub.Journal = stored
	}
	parts, err := laneparts.New(opts)
	if err != nil {
		return err
	}
	p.kiosk, p.hubClient = parts.Kiosk, parts.Hub
	l.locked(func() { l.process = p })
	defer l.locked(func() { l.process = nil })
	err = parts.Run(ctx)
	if p.dead.Load() {
		return nil // a crash makes the journal fail, which is expected
	}
	return err
}

func (p *process) hubOptions() hubclient.Options {
	return hubclient.Options{
		Dir: p.lane.dir, Lane: p.config.label, Setup: p.config.setup(), Machine: journal.NamedMachine(p.lane.machine),
		Transport: func(identity tls.Certificate, _ protocol.KeyHash) http.RoundTripper { return lan{p, identity} },
		Report:    func() protocol.Status { return protocol.Status{Version: "simulated"} },
	}
}

func (p *process) isJoined() bool { return p.hubClient != nil && p.hubClient.Joined() }

func (p *process) gatewayOptions() fanatics.Options {
	gateway := inmemory.ClientOptions(network{p})
	gateway.TestTransactions = p.config.testMode
	if p.lane.inMemory == nil {
		gateway.KeyFile = filepath.Join(p.lane.dir, "keys of "+p.lane.name)
	}
	if !p.lane.checkKeys {
		gateway.JWKSURL = ""
	}
	return gateway
}

func (l *lane) wallClock() (now time.Time) {
	l.locked(func() { now = time.Now().Add(l.clockOffset) })
	return now
}

func (l *lane) running() (p *process) {
	l.locked(func() { p = l.process })
	if p != nil && p.dead.Load() {
		return nil
	}
	return p
}

func (p *process) crash() {
	wasDead := p.dead.Swap(true)
	if !wasDead {
		p.lane.count("crash")
		p.kill()
		p.terminate()
	}
}

// terminate stands for SIGTERM. It sets the next start now, to a time after the kiosk's
// usual grace period, because the time at which the process ends depends on the Go scheduler.
func (p *process) terminate() {
	boot := time.Now().Add(between(p.lane.random("boot", p.lane.name), 4200*time.Millisecond, 8*time.Second))
	p.lane.locked(func() { p.lane.nextBoot = boot })
	p.stop()
}

// injectLastingFaults causes the faults that last a while.
func (l *lane) injectLastingFaults(faultPeriod context.Context) {
	rng := l.random("weather", l.name)
	faultFor := func(longest time.Duration, begin, end func()) {
		l.locked(begin)
		_ = sleep(faultPeriod, between(rng, time.Second, longest))
		l.locked(end)
	}
	for sleep(faultPeriod, between(rng, 5*time.Second, 70*time.Second)) == nil {
		switch rng.IntN(17) {
		case 0, 1, 2, 3:
			fault := pick(rng, noRoute, noRoute, sandbox.Hang, sandbox.Portal, sandbox.Fail, sandbox.Throttle, sandbox.LoseRequest)
			faultFor(pick(rng, 20*time.Second, 2*time.Minute, 5*time.Minute),
				func() { l.outage, l.outageSince = fault, time.Now() }, func() { l.outage = sandbox.NoFault })
		case 4:
			faultFor(20*time.Second, func() { l.diskFull = true }, func() { l.diskFull = false })
		case 5, 6:
			l.count("clock jump")
			l.locked(func() {
				l.clockOffset = pick(rng, 0, -72*time.Hour, 400*24*time.Hour, -90*time.Second, time.Hour)
				l.skippedAWeek = l.skippedAWeek || l.clockOffset > 7*24*time.Hour
			})
		case 7:
			l.fanatics.RevokeTokens()
		case 8:
			l.fanatics.SetBalance(pick(rng, l.fans...), someBalance(rng)/4)
		case 10, 11, 12:
			box := someMiddlebox(rng)
			faultFor(pick(rng, 3*time.Second, 20*time.Second, 2*time.Minute), func() { l.middlebox = box }, func() { l.middlebox = nil })
		case 13:
			l.count("slow spell")
			lag := between(rng, 800*time.Millisecond, pick(rng, 3*time.Second, 14*time.Second))
			faultFor(90*time.Second, func() { l.lag = lag }, func() { l.lag = 0 })
		case 14:
			l.count("flapping")
			for range 8 {
				faultFor(20*time.Second, func() { l.outage, l.outageSince = noRoute, time.Now() }, func() { l.outage = sandbox.NoFault })
				_ = sleep(faultPeriod, between(rng, 100*time.Millisecond, 4*time.Second))
			}
		case 15:
			l.failOneCall(rng, pick(rng, "token", "lookup", "auth", "capture", "void", "refund"))
		case 16:
			l.locked(func() { l.outage, l.outageSince = noRoute, time.Now() })
			l.takeReturns(faultPeriod, rng)
			l.failOneCall(rng, pick(rng, "refund", "refund", "refund", "auth", "capture"))
			l.locked(func() { l.outage = sandbox.NoFault })
		case 9:
			if p := l.running(); p != nil {
				pick(rng, p.crash, p.terminate)()
			}
		}
	}
}

// write wraps each journal write with faults. A crash is reported to the kiosk as
// a write of unknown result, after which it does nothing more that counts.
func (p *process) write(sale *redeem.Sale, commit func() error) error {
	l := p.lane
	rng := l.random("disk", l.name, sale.Key, len(sale.History), sale.Outcome)
	if l.faultHappens(rng, l.crashRate) {
		p.crash()
	}
	if p.dead.Load() {
		return redeem.ErrJournalUncertain
	}
	var full bool
	l.locked(func() { full = l.diskFull })
	err := error(syscall.ENOSPC)
	if !full && !l.faultHappens(rng, l.faultRate/10) {
		err = commit()
	}
	if sale.ID != "" {
		p.checkWrite(*sale, err == nil)
	}
	if err == nil && l.faultHappens(rng, l.crashRate) {
		p.crash()
		return redeem.ErrJournalUncertain
	}
	return err
}

func (p *process) Add(sale *redeem.Sale) error {
	return p.write(sale, func() error { return p.disk.Add(sale) })
}

func (p *process) Put(sale redeem.Sale) error {
	return p.write(&sale, func() error { return p.disk.Put(sale) })
}

func (p *process) SetLinkMemory(memory redeem.LinkMemory) error {
	return p.write(&redeem.Sale{}, func() error { return p.disk.SetLinkMemory(memory) })
}

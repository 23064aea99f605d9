package simulation

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
)

// spareLane is the machine that replaces the first lane. It is switched off until then.
const spareLane = "spare"

// tech looks after the lanes while they trade, one job at a time.
type tech struct {
	*world
	rng         *rand.Rand
	faultPeriod context.Context
}

// workAsTech does small jobs at any lane, and causes the run's disaster among them.
func (w *world) workAsTech(power, faultPeriod context.Context) {
	t := tech{world: w, rng: w.random("tech"), faultPeriod: faultPeriod}
	w.atHub(park, func(p *process) error {
		machines, err := p.hub.Machines(context.Background())
		if err == nil {
			w.firstLaneID = machines[slices.IndexFunc(machines, func(m venue.Lane) bool { return m.Name == w.lanes[0].name })].ID
		}
		return err
	})
	if t.rng.IntN(2) == 0 {
		t.doSmallJob()
	}
	t.causeDisaster(power)
	for sleep(faultPeriod, between(t.rng, 30*time.Second, 3*time.Minute)) == nil {
		t.doSmallJob()
	}
}

func (t tech) later() { _ = sleep(t.faultPeriod, between(t.rng, 2*time.Second, 2*time.Minute)) }

// doSmallJob leaves alone a lane that has left, whose journal would need adopt under a new name.
func (t tech) doSmallJob() {
	var joined []*lane
	t.locked(func() {
		joined = slices.DeleteFunc(slices.Clone(t.lanes), func(l *lane) bool { return l.off || l.hasLeft })
	})
	t.rng.Shuffle(len(joined), func(i, j int) { joined[i], joined[j] = joined[j], joined[i] })
	l, other := joined[0], joined[1]
	switch t.rng.IntN(3) {
	case 0:
		t.rename(l)
	case 1:
		t.count("names swapped")
		first, second := l.readConfig().label, other.readConfig().label
		l.reconfigure(func(c *config) { c.label = second })
		other.reconfigure(func(c *config) { c.label = first })
	case 2:
		l.reconfigure(func(c *config) { c.testMode = true })
		_ = sleep(t.faultPeriod, between(t.rng, 5*time.Second, time.Minute))
		l.reconfigure(func(c *config) { c.testMode = false })
	}
}

func (t tech) rename(l *lane) {
	t.count("lane renamed")
	label := fmt.Sprint("Gate ", t.rng.Uint32())
	l.reconfigure(func(c *config) { c.label = label })
}

// reconfigure edits the lane's config, and returns once it has restarted with that.
func (l *lane) reconfigure(edit func(*config)) {
	l.locked(func() { edit(&l.config) })
	var stopped *process
	l.must(keepTrying(func() error {
		p := l.running()
		if p != nil && p.config == l.readConfig() {
			return nil
		}
		if p != nil && p != stopped {
			p.terminate()
			stopped = p
		}
		return errNotRunning
	}))
}

func (w *world) retireFirstLane() {
	w.atHub(park, func(p *process) error {
		_, err := p.hub.Retire(context.Background(), w.firstLaneID, "manager", true)
		return err
	})
}

func (w *world) revokeFirstLane() {
	w.atHub(park, func(p *process) error { return p.hub.Revoke(context.Background(), w.firstLaneID) })
}

// copyDisk starts a copy of the lane's disk: as the same lane, or on another machine as a new one.
func (t tech) copyDisk(power context.Context, l *lane) {
	clone := &lane{world: t.world, name: l.name, config: l.readConfig(), machine: l.machine, dir: l.image(), isCopy: true, off: true}
	t.must(os.CopyFS(clone.dir, os.DirFS(l.dir)))
	if t.disaster == laneCopied {
		l.locked(func() { l.cutOff = true }) // the copy is then the first to upload the lane's backlog
		clone.machine, clone.label = anotherMachine, "copy"
		clone.join()
	} else {
		t.later()
	}
	clone.switchOn()
	t.machines.Go(func() { clone.keepRunning(power) })
	t.later()
	l.locked(func() { l.cutOff = false })
}

// replace gives the lane's name to the spare machine. Half the time somebody switches the old one on again.
func (t tech) replace(l *lane) {
	l.switchOff()
	t.retireFirstLane()
	spare := t.lanes[len(t.lanes)-1]
	t.locked(func() { spare.label = l.label })
	spare.join()
	spare.switchOn()
	if t.rng.IntN(2) == 0 {
		t.later()
		t.count("replaced machine switched on")
		l.switchOn()
	}
}

// leave closes the lane and has it leave. A hub does not agree while one of the lane's sales
// is stuck, so after three minutes the tech pulls the cable and uses force.
func (t tech) leave(l *lane, force bool) {
	l.locked(func() { l.hasLeft, l.closed = true, true })
	defer l.locked(func() { l.cutOff, l.closed = false, false })
	began := time.Now()
	t.must(keepTrying(func() error {
		t.leftByForce = force || time.Since(began) > 3*time.Minute
		l.locked(func() { l.cutOff = t.leftByForce })
		if hub := t.someHub(); hub != nil && !t.leftByForce {
			_, _ = hub.hub.Resolve(context.Background(), mistypedID, redeem.Resolution{By: "manager", Note: "mistyped"}) // there may be none
		}
		p := l.running()
		if p == nil {
			return errNotRunning
		}
		_, err := p.hubClient.Leave(context.Background(), t.leftByForce)
		return err
	}))
	t.count(fmt.Sprint("lane left, by force: ", t.leftByForce))
}

// rejoin takes the lane's key away in one of three ways. The lane sells on, and then joins with a new key.
func (t tech) rejoin(l *lane) {
	switch t.rng.IntN(3) {
	case 0:
		t.revokeFirstLane()
		t.rename(l)
	case 1:
		t.leave(l, false)
		if t.leftByForce {
			t.retireFirstLane()
		}
	case 2:
		t.loseKey(l)
		return
	}
	t.later()
	l.join()
}

// loseKey has the lane join with a new key and name, while the hub still has the old key as active.
func (t tech) loseKey(l *lane) {
	t.count("key lost")
	l.switchOff()
	t.must(os.Remove(filepath.Join(l.dir, settings.MembershipFile)))
	l.locked(func() { l.label = "found again" })
	l.join()
	l.switchOn()
	t.later()
	t.retireFirstLane()
	l.reconfigure(func(c *config) { c.label = "found and retired" }) // the lane asks for its cursor when it starts
}

// move takes the lane to the arena, where it sells on.
func (t tech) move(l *lane, force bool) {
	t.leave(l, force)
	l.reconfigure(func(c *config) { c.site, c.adopts = arena, true })
	l.join()
	t.later()
	t.retireFirstLane()
}

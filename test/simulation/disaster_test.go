package simulation

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/redeem"
)

// disaster is a large failure that happens once in a run, on top of the usual faults.
// A lane's disaster happens to the first lane.
type disaster string

const (
	noDisaster          disaster = "no disaster"
	laneDies            disaster = "lane retired"
	laneComesBack       disaster = "lane retired, and back"
	laneCutOff          disaster = "lane retired while it was only cut off"
	laneCloned          disaster = "lane cloned"
	laneRevoked         disaster = "lane revoked"
	hubRestored         disaster = "hub restored"
	hubRestoredSilently disaster = "hub restored unawares"
)

var disasters = []disaster{noDisaster, laneDies, laneComesBack, laneCutOff, laneCloned, laneRevoked, hubRestored, hubRestoredSilently}

// causeDisaster acts once the first lane has a queue. A clone runs until power ends.
func (w *world) causeDisaster(power, faultPeriod context.Context) {
	rng, l := w.random("disaster"), w.lanes[0]
	if w.disaster == noDisaster || !l.awaitQueue(faultPeriod, rng) {
		return
	}
	w.count(string(w.disaster))
	later := func() { _ = sleep(faultPeriod, between(rng, 2*time.Second, 2*time.Minute)) }
	retire := func(p *process) error {
		_, err := p.hub.Retire(context.Background(), l.name, "manager", true)
		return err
	}
	switch w.disaster {
	case laneDies, laneComesBack:
		l.switchOff()
		later()
		w.atHub(retire)
		later()
		if w.disaster == laneComesBack {
			l.locked(func() { l.off = false })
		}
	case laneCutOff:
		l.locked(func() { l.cutOff = true })
		later()
		w.atHub(retire)
		later()
		l.locked(func() { l.cutOff = false })
	case laneCloned:
		w.clone = &lane{world: w, name: l.name, machine: l.machine, dir: l.image(), isCopy: true}
		w.must(os.CopyFS(w.clone.dir, os.DirFS(l.dir)))
		later()
		w.machines.Go(func() { w.clone.keepRunning(power) })
	case laneRevoked:
		w.atHub(func(p *process) error { return p.hub.Revoke(context.Background(), l.name) })
		w.atHub(func(p *process) (err error) {
			w.whenRevoked, err = p.progressOfSales(l)
			return err
		})
	case hubRestored, hubRestoredSilently:
		w.restoreHub(later)
	case noDisaster:
	}
}

func (w *world) must(err error) {
	if err != nil {
		w.fail("%v", err)
	}
}

func (l *lane) awaitQueue(faultPeriod context.Context, rng *rand.Rand) bool {
	for wait := between(rng, time.Second, 2*time.Minute); sleep(faultPeriod, wait) == nil; wait = between(rng, time.Second, 3*time.Second) {
		if p := l.running(); p != nil && p.kiosk.Status().Unsettled > 1 {
			return true
		}
	}
	return false
}

// switchOff returns once the machine's process is gone.
func (l *lane) switchOff() {
	l.locked(func() { l.off = true })
	if p := l.running(); p != nil {
		p.crash()
	}
	time.Sleep(5 * time.Second)
}

func (l *lane) isOff() (off bool) {
	l.locked(func() { off = l.off })
	return off
}

// atHub calls do on a running hub process, and tries again until do succeeds.
func (w *world) atHub(do func(*process) error) {
	err := errors.New("the hub is not running")
	for range 100 {
		if p := w.someHub(); p != nil {
			if err = do(p); err == nil {
				return
			}
		}
		time.Sleep(time.Second + time.Microsecond)
	}
	w.must(err)
}

// restoreHub lets the venue trade on after a backup, and then goes back to it.
func (w *world) restoreHub(later func()) {
	hub, backup := w.hubs[0], w.hubs[0].dir+"-backup.hub.DB"
	w.atHub(func(p *process) error {
		_, err := p.hub.DB.ExecContext(context.Background(), `VACUUM INTO $1`, backup)
		return err
	})
	later()
	for _, machine := range w.hubs {
		machine.switchOff()
	}
	files, _ := filepath.Glob(filepath.Join(hub.dir, "hub.db*")) // the pattern is sound
	for _, file := range files {
		w.must(os.Remove(file))
	}
	w.must(os.Rename(backup, filepath.Join(hub.dir, "hub.db")))
	if w.disaster == hubRestored {
		db, err := database.Open(context.Background(), hub.database())
		if err == nil {
			_, err = db.Exec(`UPDATE venue SET backup = 1`)
			err = errors.Join(err, db.Close())
		}
		w.must(err)
	}
	for _, machine := range w.hubs {
		w.locked(func() { machine.off = false })
	}
}

func (p *process) progressOfSales(l *lane) (map[redeem.SaleID]merge.Progress, error) {
	sales, err := p.hubSales()
	progress := map[redeem.SaleID]merge.Progress{}
	for id, s := range sales {
		if s.Lane == l.name {
			progress[id] = merge.ProgressOf(&s)
		}
	}
	return progress, err
}

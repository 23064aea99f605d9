package simulation

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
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
	laneCopied          disaster = "lane copied to make a new one"
	laneReplaced        disaster = "lane replaced"
	laneRemoved         disaster = "lane removed"
	laneRejoined        disaster = "lane rejoined"
	laneMoved           disaster = "lane moved"
	laneMovedByForce    disaster = "lane moved by force"
	hubRestored         disaster = "hub restored"
	hubRestoredSilently disaster = "hub restored unawares"
)

// disasters are odd in number, so that each meets both the kind and the harsh Fanatics.
var disasters = []disaster{
	noDisaster, laneDies, laneComesBack, laneCutOff, laneCloned, laneRevoked, laneCopied, laneReplaced,
	laneRemoved, laneRejoined, laneMoved, laneMovedByForce, hubRestored, hubRestoredSilently, noDisaster,
}

func (d disaster) is(anyOf ...disaster) bool { return slices.Contains(anyOf, d) }

func (d disaster) restoresHub() bool { return d.is(hubRestored, hubRestoredSilently) }

// causeDisaster acts once the first lane has a queue, or has had none for a while. A clone runs until power ends.
func (t tech) causeDisaster(power context.Context) {
	l := t.lanes[0]
	patience, stop := context.WithTimeout(t.faultPeriod, 3*time.Minute)
	defer stop()
	if l.awaitQueue(patience, t.rng) {
		t.count("disaster during a queue")
	}
	t.count(string(t.disaster))
	switch t.disaster {
	case laneDies, laneComesBack:
		l.switchOff()
		t.later()
		t.retireFirstLane()
		t.later()
		if t.disaster == laneComesBack {
			l.switchOn()
		}
	case laneCutOff:
		l.locked(func() { l.cutOff = true })
		t.later()
		t.retireFirstLane()
		t.later()
		l.locked(func() { l.cutOff = false })
	case laneCloned, laneCopied:
		t.copyDisk(power, l)
	case laneRevoked:
		t.revokeFirstLane()
		t.whenRevoked = t.progressAtHub(l)
	case laneReplaced:
		t.replace(l)
	case laneRemoved:
		t.leave(l, false)
	case laneRejoined:
		t.rejoin(l)
	case laneMoved, laneMovedByForce:
		t.move(l, t.disaster == laneMovedByForce)
	case hubRestored, hubRestoredSilently:
		t.restoreHub(t.later)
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

func (l *lane) switchOn() { l.locked(func() { l.off = false }) }

func (l *lane) isOff() (off bool) {
	l.locked(func() { off = l.off })
	return off
}

// restoreHub lets the venue trade on after a backup, and then goes back to it.
func (w *world) restoreHub(later func()) {
	hub, backup := w.hubs[0], w.hubs[0].dir+"-backup.hub.DB"
	w.atHub(park, func(p *process) error {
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
		machine.switchOn()
	}
}

// progressAtHub is how far the hub has each of a lane's sales.
func (w *world) progressAtHub(l *lane) map[redeem.SaleID]merge.Progress {
	progress := map[redeem.SaleID]merge.Progress{}
	w.atHub(park, func(p *process) error {
		sales, err := p.hubSales()
		for id, s := range sales {
			if strings.HasPrefix(s.Key, l.name+"-") {
				progress[id] = merge.ProgressOf(&s)
			}
		}
		return err
	})
	return progress
}

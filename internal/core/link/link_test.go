package link_test

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
)

func TestOutagesAddUpAcrossFlapsAndRestartsUntilTheLinkIsSteady(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var memory link.Memory
		bank := &inmemory.Fanatics{Sandbox: sandbox.New(sandbox.Options{})}
		way := bank.Link(&memory, new(wait.Broadcast))
		spend := func(unplugged bool, length time.Duration) {
			bank.Set(sandbox.NoFault)
			if unplugged {
				bank.Set(inmemory.Unplugged)
			}
			way.Check(t.Context())
			time.Sleep(length)
		}
		expect := func(state link.State, downFor, unsteady time.Duration) {
			t.Helper()
			if s := way.Status(); s.State != state || !s.Reached || s.DownFor.Round(time.Minute) != downFor || s.Unsteady.Round(time.Minute) != unsteady {
				t.Fatalf("the link is %+v; want %s, %v, %v", s, state, downFor, unsteady)
			}
		}
		spend(false, 0)
		spend(true, 10*time.Minute)
		spend(false, 30*time.Second)
		spend(true, 5*time.Minute)
		expect(link.Down, 5*time.Minute, 15*time.Minute)
		way.Close()
		time.Sleep(2 * time.Minute)
		way = bank.Link(&memory, new(wait.Broadcast))
		expect(link.Unknown, 7*time.Minute, 17*time.Minute)
		spend(false, time.Minute)
		expect(link.Up, 0, 0)
	})
}

func TestASlowLinkIsNotKnownToBeDown(t *testing.T) {
	way := (&inmemory.Fanatics{}).Link(new(link.Memory), new(wait.Broadcast))
	way.NoteSlow("no answer in time")
	if way.Status().State != link.Down || way.IsDown() {
		t.Errorf("after a wait ran out the link is %+v", way.Status())
	}
	way.NoteOutage(errors.New("the call timed out"))
	way.NoteSlow("no answer in time")
	if !way.IsDown() || way.TakeTurn() {
		t.Errorf("after a call failed the link is %+v", way.Status())
	}
}

func TestTheClockBelievesFanaticsThenTheJournalThenItself(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		now, day := time.Now(), 24*time.Hour
		unknown := func() (time.Time, bool) { return time.Time{}, false }
		ahead := func(d time.Duration) func() (time.Time, bool) {
			return func() (time.Time, bool) { return now.Add(d), true }
		}
		witnessed := func(issued time.Duration) *link.Clock {
			clock := link.NewClock(time.Now, unknown, now.Add(3*day))
			clock.NoteCodeDates(now.Add(issued), now.Add(issued+time.Hour))
			return clock
		}
		for name, c := range map[string]struct {
			clock *link.Clock
			want  time.Duration
		}{
			"Fanatics is a day ahead":            {link.NewClock(time.Now, ahead(day), now.Add(3*day)), day},
			"Fanatics is within the tolerance":   {link.NewClock(time.Now, ahead(time.Minute)), 0},
			"the journal is ahead":               {link.NewClock(time.Now, unknown, now.Add(3*day)), 3 * day},
			"the journal is behind":              {link.NewClock(time.Now, unknown, now.Add(-day)), 0},
			"a code agrees with the machine":     {witnessed(0), 0},
			"a code is newer than the machine's": {witnessed(day), 3 * day},
		} {
			if got := c.clock.Now().Sub(now); got != c.want {
				t.Errorf("%s: the time is %v ahead; want %v", name, got, c.want)
			}
		}
	})
}

package manager

import (
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheLockOutDoublesUpToAnHourAcrossRestartsAndARightPINResetsIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		file := filepath.Join(t.TempDir(), "lock-out.json")
		expect := func(right bool, want verdict) {
			t.Helper()
			door := lockOut{file: file} // as after a restart
			if got := door.try("hash", func() bool { return right }); got != want {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
		for left := 4; left > 0; left-- {
			expect(false, verdict{triesLeft: left})
		}
		for _, minutes := range []time.Duration{1, 2, 4, 8, 16, 32, 60, 60} {
			expect(false, verdict{shutFor: minutes * time.Minute})
			time.Sleep(minutes*time.Minute - time.Second)
			expect(true, verdict{shutFor: time.Second})
			time.Sleep(time.Second)
		}
		expect(true, verdict{right: true})
		expect(false, verdict{triesLeft: 4})
	})
}

func TestASessionEndsOnTimeHoweverOftenItIsUsed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var all sessions
		token := all.start(identity{name: "Manager 1"}, 15*time.Minute)
		for minute := range 16 {
			if _, found := all.find(token); found != (minute < 15) {
				t.Errorf("after %d minutes, found is %v", minute, found)
			}
			time.Sleep(time.Minute)
		}
	})
}

func TestOneSessionTooManyEndsTheOldest(t *testing.T) {
	var all sessions
	var tokens []string
	for range maxSessions + 1 {
		tokens = append(tokens, all.start(identity{name: "Manager 1"}, time.Hour))
	}
	for i, token := range tokens {
		if _, found := all.find(token); found != (i > 0) {
			t.Errorf("for session %d, found is %v", i, found)
		}
	}
}

package manager

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

const right, wrong = true, false

// startLane returns the lock-out of a daemon that has just started.
func startLane(file string) *lockOut {
	return &lockOut{storage: LaneStorage(file, slog.New(slog.DiscardHandler))}
}

func newLockOutFile(t *testing.T) string { return filepath.Join(t.TempDir(), "lock-out.json") }

func expectVerdict(t *testing.T, l *lockOut, isRight bool, want verdict) {
	t.Helper()
	got, err := l.guess(t.Context(), "hash", func() bool { return isRight })
	if err != nil || got != want {
		t.Fatalf("got %+v, %v, want %+v", got, err, want)
	}
}

func TestTheLockOutDoublesUpToAnHourAcrossRestartsAndARightPINResetsIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		file := newLockOutFile(t)
		for left := 4; left > 0; left-- {
			expectVerdict(t, startLane(file), wrong, verdict{triesLeft: left})
		}
		for _, minutes := range []time.Duration{1, 2, 4, 8, 16, 32, 60, 60} {
			expectVerdict(t, startLane(file), wrong, verdict{lockedFor: minutes * time.Minute})
			time.Sleep(minutes*time.Minute - time.Second)
			expectVerdict(t, startLane(file), right, verdict{lockedFor: time.Second})
			time.Sleep(time.Second)
		}
		expectVerdict(t, startLane(file), right, verdict{right: true})
		expectVerdict(t, startLane(file), wrong, verdict{triesLeft: 4})
	})
}

// The files are in the format of release bb88151. The test's clock starts at midnight on 2000-01-01.
func TestAReleasedLockOutFileStillLocksAndNoLongerThanItsLength(t *testing.T) {
	for until, lockedFor := range map[string]time.Duration{
		"2000-01-01T00:01:30Z": 90 * time.Second,
		"2026-03-31T18:30:00Z": 2 * time.Minute, // the clock has gone back
	} {
		synctest.Test(t, func(t *testing.T) {
			file := newLockOutFile(t)
			stored := `{"d04b98f48e8f8bcc":{"wrong":6,"length":120000000000,"until":"` + until + `"}}`
			if err := os.WriteFile(file, []byte(stored), 0o600); err != nil {
				t.Fatal(err)
			}
			lane := startLane(file)
			expectVerdict(t, lane, right, verdict{lockedFor: lockedFor})
			time.Sleep(lockedFor)
			expectVerdict(t, lane, wrong, verdict{lockedFor: 4 * time.Minute})
		})
	}
}

func TestALaneThatCannotWriteItsFileAdmitsAManagerAndStillCountsGuesses(t *testing.T) {
	notAFolder := newLockOutFile(t)
	if err := os.WriteFile(notAFolder, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	lane := &lockOut{storage: LaneStorage(filepath.Join(notAFolder, "lock-out.json"), slog.New(slog.NewTextHandler(&log, nil)))}
	expectVerdict(t, lane, right, verdict{right: true})
	for left := 4; left > 0; left-- {
		expectVerdict(t, lane, wrong, verdict{triesLeft: left})
	}
	expectVerdict(t, lane, wrong, verdict{lockedFor: time.Minute})
	if !strings.Contains(log.String(), "cannot be saved") {
		t.Errorf("the log says %q", log.String())
	}
}

func TestConcurrentGuessesAtSeveralProcessesAreAllCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		shared := startLane(newLockOutFile(t)).storage
		var checked atomic.Int32
		var guessers sync.WaitGroup
		for range 20 {
			guessers.Go(func() {
				process := lockOut{storage: shared}
				_, err := process.guess(t.Context(), "hash", func() bool {
					checked.Add(1)
					time.Sleep(time.Second) // every guess starts before any check ends
					return wrong
				})
				if err != nil {
					t.Error(err)
				}
			})
		}
		guessers.Wait()
		if checked.Load() != triesBeforeLockOut {
			t.Errorf("%d guesses were checked", checked.Load())
		}
	})
}

func TestManagersWhoSignInTogetherDoNotLockTheirPIN(t *testing.T) {
	lane := startLane(newLockOutFile(t))
	var managers sync.WaitGroup
	for range 2 * triesBeforeLockOut {
		managers.Go(func() {
			got, err := lane.guess(t.Context(), "hash", func() bool { return right })
			if err != nil || !got.right {
				t.Errorf("got %+v, %v", got, err)
			}
		})
	}
	managers.Wait()
}

func startSession(t *testing.T, all sessions, length time.Duration) (token string) {
	t.Helper()
	token, err := all.start(t.Context(), identity{name: "Manager 1"}, length)
	if err != nil {
		t.Fatal(err)
	}
	return token
}

func TestASessionEndsOnTimeHoweverOftenItIsUsed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		all := sessions{LaneStorage("", nil)}
		token := startSession(t, all, 15*time.Minute)
		for minute := range 16 {
			if _, found, err := all.find(t.Context(), token); err != nil || found != (minute < 15) {
				t.Errorf("after %d minutes, found is %v, %v", minute, found, err)
			}
			time.Sleep(time.Minute)
		}
	})
}

func TestOneSessionTooManyEndsTheOldest(t *testing.T) {
	all := sessions{LaneStorage("", nil)}
	var tokens []string
	for range maxLaneSessions + 1 {
		tokens = append(tokens, startSession(t, all, time.Hour))
	}
	for i, token := range tokens {
		if _, found, err := all.find(t.Context(), token); err != nil || found != (i > 0) {
			t.Errorf("for session %d, found is %v, %v", i, found, err)
		}
	}
}

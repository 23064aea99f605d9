package camera

import (
	"cmp"
	"errors"
	"slices"
	"syscall"

	"fancash-kiosk/internal/cameraspec"
)

const (
	// provenAfter is how many good frames show that a mode works.
	provenAfter = 60
	// manyFailures in a row are more likely the camera's than its modes'.
	manyFailures = 4
)

// fallback remembers which of one camera's modes have failed.
type fallback struct {
	failed  map[mode]bool
	strikes map[string]int // by format: the modes that started and gave no pictures
	streak  int            // all strikes together
	// proven says that a mode worked before the failures, and retried that the
	// best modes have had their second chance since.
	proven, retried bool
}

// next returns the mode to try. One bad MJPEG mode says much about the other
// fifty, so the formats take turns.
func (f *fallback) next(modes []mode, named cameraspec.Mode) (mode, bool) {
	left := slices.DeleteFunc(slices.Clone(modes), func(m mode) bool { return f.failed[m] })
	if len(left) == 0 {
		return mode{}, false
	}
	rank := func(m mode) int {
		if named != (cameraspec.Mode{}) && m.is(named) && f.strikes[m.format] < 2 {
			return -1
		}
		return f.strikes[m.format]
	}
	return slices.MinFunc(left, func(a, b mode) int { return cmp.Compare(rank(a), rank(b)) }), true
}

func (f *fallback) fail(m mode) {
	if f.failed == nil {
		f.failed, f.strikes = map[mode]bool{}, map[string]int{}
	}
	f.failed[m] = true
}

// refused notes a mode that would not start.
func (f *fallback) refused(m mode, err error, modes []mode) {
	f.fail(m)
	// The USB bus has no room for it, nor then for any that needs more.
	for _, other := range modes {
		if errors.Is(err, syscall.ENOSPC) && other.format == m.format && other.pixels() >= m.pixels() && other.rate() >= m.rate() {
			f.fail(other)
		}
	}
}

// broke notes a mode that started, and failed after so many good frames.
func (f *fallback) broke(m mode, frames int) {
	if frames >= provenAfter {
		f.proven, f.retried = true, false
		return
	}
	f.fail(m)
	f.strikes[m.format]++
	f.streak++
}

// startOver makes every mode worth a try again.
func (f *fallback) startOver() { f.failed, f.strikes, f.streak = nil, nil, 0 }

// secondChance is asked when a mode gives its first frame. A camera that was
// frozen for a while must not be left in whichever mode it woke in.
func (f *fallback) secondChance() bool {
	if f.retried || f.streak == 0 || !f.proven && f.streak < manyFailures {
		return false
	}
	f.retried = true
	f.startOver()
	return true
}

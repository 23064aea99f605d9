package camera

import (
	"errors"
	"slices"
	"syscall"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/v4l2"
)

const (
	// provenAfter is how many good frames show that a mode works.
	provenAfter = 60
	// manySilences in a row are more likely the camera's than its modes'.
	manySilences = 4
	// leastHeight is that below which a dense code hardly fits.
	leastHeight = 360
)

// fallback remembers which of one camera's modes have failed.
type fallback struct {
	failed   map[mode]bool
	broken   []mode // those of them that started, and gave no pictures
	silences int    // how often one has sent nothing at all
	// proven says that a mode worked before the failures, and retried that the
	// best modes have had their second chance since.
	proven, retried bool
}

// next returns the mode to try. One bad MJPEG mode says much about the other
// fifty, so the formats take turns, and within a format the sizes.
func (f *fallback) next(modes []mode, named cameraspec.Mode) (mode, bool) {
	left := slices.DeleteFunc(slices.Clone(modes), func(m mode) bool { return f.failed[m] })
	if len(left) == 0 {
		return mode{}, false
	}
	rank := func(m mode) []int {
		var tier, ofFormat, ofSize int
		for _, b := range f.broken {
			if b.format != m.format {
				continue
			}
			ofFormat++
			if b.Size == m.Size {
				ofSize++
			}
		}
		if named != (cameraspec.Mode{}) && m.is(named) && ofFormat < 2 {
			tier = -1
		} else if m.Height < leastHeight && len(f.broken) > 0 {
			tier = 1
		}
		return []int{tier, ofFormat, ofSize}
	}
	return slices.MinFunc(left, func(a, b mode) int { return slices.Compare(rank(a), rank(b)) }), true
}

func (f *fallback) fail(m mode) {
	if f.failed == nil {
		f.failed = map[mode]bool{}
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
func (f *fallback) broke(m mode, frames int, err error) {
	if frames >= provenAfter {
		f.proven, f.retried = true, false
		return
	}
	f.fail(m)
	f.broken = append(f.broken, m)
	if errors.Is(err, v4l2.ErrTimeout) {
		f.silences++
	}
}

// startOver makes every mode worth a try again.
func (f *fallback) startOver() { f.failed, f.broken = nil, nil }

// secondChance is asked when a mode gives its first frame. A camera that was
// frozen for a while must not be left in whichever mode it woke in.
func (f *fallback) secondChance() bool {
	if f.retried || len(f.broken) == 0 || !f.proven && f.silences < manySilences {
		return false
	}
	f.retried = true
	f.startOver()
	return true
}

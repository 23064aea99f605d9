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
	// manyTimeouts is the number of timeouts that points to a frozen camera rather than to bad
	// modes.
	manyTimeouts = 4
	// minHeight is the frame height below which a dense code hardly fits.
	minHeight = 360
)

// fallback remembers which of one camera's modes have failed.
type fallback struct {
	failed   map[mode]bool
	broken   []mode // the failed modes that started but gave no pictures
	timeouts int    // how many times a mode sent nothing at all
	// proven is true if a mode worked before the failures began. retried is true once
	// retryBestModes has started over since then.
	proven, retried bool
}

// next returns the mode to try. If one MJPEG mode fails, the others probably will too. So next
// prefers the format that has failed least, and then the size that has failed least.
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
		if named != (cameraspec.Mode{}) && m.matches(named) && ofFormat < 2 {
			tier = -1
		} else if m.Height < minHeight && len(f.broken) > 0 {
			tier = 1
		}
		return []int{tier, ofFormat, ofSize}
	}
	return slices.MinFunc(left, func(a, b mode) int { return slices.Compare(rank(a), rank(b)) }), true
}

func (f *fallback) markFailed(m mode) {
	if f.failed == nil {
		f.failed = map[mode]bool{}
	}
	f.failed[m] = true
}

// recordRefusal notes a mode that would not start.
func (f *fallback) recordRefusal(m mode, err error, modes []mode) {
	f.markFailed(m)
	// ENOSPC means that the USB bus lacks the bandwidth. Any larger or faster mode of this
	// format would fail too.
	for _, other := range modes {
		if errors.Is(err, syscall.ENOSPC) && other.format == m.format && other.pixels() >= m.pixels() && other.rate() >= m.rate() {
			f.markFailed(other)
		}
	}
}

// recordFailure notes a mode that started and then failed. frames is the number of good frames
// that it gave.
func (f *fallback) recordFailure(m mode, frames int, err error) {
	if frames >= provenAfter {
		f.proven, f.retried = true, false
		return
	}
	f.markFailed(m)
	f.broken = append(f.broken, m)
	if errors.Is(err, v4l2.ErrTimeout) {
		f.timeouts++
	}
}

// startOver makes every mode worth a try again.
func (f *fallback) startOver() { f.failed, f.broken = nil, nil }

// retryBestModes is called when a mode gives its first frame. If the earlier failures were
// probably a frozen camera, it forgets them and reports true. Otherwise the camera would stay
// in whichever poor mode was being tried when it recovered.
func (f *fallback) retryBestModes() bool {
	if f.retried || len(f.broken) == 0 || !f.proven && f.timeouts < manyTimeouts {
		return false
	}
	f.retried = true
	f.startOver()
	return true
}

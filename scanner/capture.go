package scanner

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/scanner/internal/camera"
)

const (
	// giveUpAfter is how long a camera may send nothing but bad frames.
	giveUpAfter = 2 * time.Second
	// afterBadFrame keeps a camera whose reads fail at once from spinning us.
	afterBadFrame = 10 * time.Millisecond
	// settleTime is what a camera's automatic exposure needs.
	settleTime = 2 * time.Second
)

// capture keeps the camera open and reads it all the time, so that frames
// never queue in the kernel.
func (s *Scanner) capture(ctx context.Context) {
	device := s.Status().Camera.Device
	for ctx.Err() == nil {
		stream, err := s.openCamera()
		if err == nil {
			err = s.stream(ctx, stream)
		}
		// Before closing, which on a wedged USB device takes seconds.
		if err != nil {
			s.setCamera(DeviceStatus{State: Lost, Device: device, Detail: err.Error()}, "", "")
		}
		if stream != nil {
			stream.Close()
		}
		if !errors.Is(err, camera.ErrReopen) {
			sleep(ctx, retryEvery)
		}
	}
}

// stream passes frames on until the camera fails or ctx ends.
func (s *Scanner) stream(ctx context.Context, stream *camera.Stream) error {
	var (
		f        = new(picture)
		age      staleness
		opened   = time.Now()
		lastGood = opened
		returned = s.counted.Load() > 0
		working  bool
		warned   bool
	)
	for ctx.Err() == nil {
		fresh, err := stream.Read(&f.Gray)
		now := time.Now()
		if camera.Fatal(err) || err != nil && now.Sub(lastGood) >= giveUpAfter {
			return err
		}
		if err != nil {
			if working && !warned {
				warned = true
				s.opts.Logger.Warn("skipping bad frames", "detail", err.Error())
			}
			sleep(ctx, afterBadFrame)
			continue
		}
		lastGood = now
		number := s.counted.Add(1)
		// Old frames do not make a camera work: a frozen one may yield a few on each open.
		stale := age.stale(now)
		if stale || !fresh {
			continue
		}
		if !working {
			working = true
			s.opts.Logger.Info("camera opened", "name", stream.Name, "mode", stream.Mode)
			s.setCamera(DeviceStatus{State: Working, Device: stream.Path}, stream.Mode, stream.Caveat())
		}
		f.from, f.number, f.at, f.settling = stream, number, now, returned && now.Sub(opened) < settleTime
		f = s.frames.offer(f)
	}
	return nil
}

// staleness spots the frames that were taken before a pause, such as a
// suspended process, and waited in the kernel's buffers.
type staleness struct {
	last   time.Time
	gap    time.Duration
	toDrop int
}

func (a *staleness) stale(now time.Time) bool {
	const shortestPause = 500 * time.Millisecond
	gap := now.Sub(a.last)
	// A camera that is always slow has not paused.
	if a.last.IsZero() || gap > shortestPause && gap/3 > a.gap {
		a.toDrop = 3 // the frame that was being read, the newest that waited, and one that was being taken
	}
	if !a.last.IsZero() {
		a.gap = gap
	}
	a.last = now
	if a.toDrop == 0 {
		return false
	}
	a.toDrop--
	return true
}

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
	// badFramePause prevents a busy loop on a camera whose reads fail at once.
	badFramePause = 10 * time.Millisecond
	// settleTime is how long a camera's automatic exposure needs after the camera opens.
	settleTime = 2 * time.Second
)

// capture keeps the camera open and reads it all the time, so that frames
// never queue in the kernel.
func (s *Scanner) capture(ctx context.Context) {
	device := s.Status().Camera.Device
	for ctx.Err() == nil {
		stream, err := s.openCamera()
		if err == nil {
			err = s.forwardFrames(ctx, stream)
		}
		// Report the loss before closing, because closing a stuck USB device takes seconds.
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

// forwardFrames sends frames to the watch loop until the camera fails or ctx ends.
func (s *Scanner) forwardFrames(ctx context.Context, stream *camera.Stream) error {
	var (
		f        = new(cameraFrame)
		age      staleFilter
		opened   = time.Now()
		lastGood = opened
		returned = s.frameCount.Load() > 0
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
			sleep(ctx, badFramePause)
			continue
		}
		lastGood = now
		number := s.frameCount.Add(1)
		// A stale frame does not prove that the camera works: a frozen camera may deliver a
		// few each time that it is opened.
		stale := age.recordFrame(now)
		if stale || !fresh {
			continue
		}
		if !working {
			working = true
			s.opts.Logger.Info("camera opened", "name", stream.Name, "mode", stream.Mode)
			s.setCamera(DeviceStatus{State: Working, Device: stream.Path}, stream.Mode, stream.Caveat())
		}
		f.stream, f.number, f.at, f.settling = stream, number, now, returned && now.Sub(opened) < settleTime
		f = s.frames.offer(f)
	}
	return nil
}

// staleFilter detects frames that were taken before a pause, such as a suspended process, and
// then waited in the kernel's buffers.
type staleFilter struct {
	last   time.Time
	gap    time.Duration
	toDrop int
}

// recordFrame notes that a frame arrived, and reports whether that frame is stale.
func (a *staleFilter) recordFrame(now time.Time) bool {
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

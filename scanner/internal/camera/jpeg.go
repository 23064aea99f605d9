package camera

import (
	"bytes"
	"fmt"
	"image"
	"time"

	"fancash-kiosk/scanner/internal/mjpeg"
)

const (
	// lengthChange is the share by which a frame's length must move to count
	// as a change of scene. Sensor noise moves it less, a dense code far more.
	lengthChange = 0.02
	// stayAwake is how long every frame is decompressed after a change.
	stayAwake = 2 * time.Second
	// refreshEvery bounds the delay for a change that keeps the length.
	refreshEvery = 300 * time.Millisecond
)

// jpegFrames decompresses only the frames that may show something new, and
// repeats the last picture for the rest.
type jpegFrames struct {
	decoder mjpeg.Decoder
	picture image.Gray

	good       bool // picture is whole
	length     int  // of the frame that picture came from
	decodedAt  time.Time
	receivedAt time.Time
	awakeUntil time.Time
}

func (r *jpegFrames) wake() { r.awakeUntil = time.Now().Add(stayAwake) }

// decode returns a picture that is valid until the next call.
func (r *jpegFrames) decode(frame []byte) (*image.Gray, error) {
	now, length := time.Now(), unpadded(frame)
	changed := float64(max(length-r.length, r.length-length)) > lengthChange*float64(r.length)
	// The frames that follow a pause are old, and must not be repeated as new.
	if changed || now.Sub(r.receivedAt) > refreshEvery {
		r.wake()
	}
	r.receivedAt = now
	if !r.good || now.Before(r.awakeUntil) || now.Sub(r.decodedAt) >= refreshEvery {
		err := r.decoder.Decode(&r.picture, frame)
		if r.good = err == nil; !r.good {
			return nil, fmt.Errorf("damaged frame: %w", err)
		}
		r.length, r.decodedAt = length, now
	}
	return &r.picture, nil
}

// unpadded gives the length without the zeros that some cameras fill every
// frame up with, which may be megabytes.
func unpadded(frame []byte) int {
	var zeros [256]byte
	for bytes.HasSuffix(frame, zeros[:]) {
		frame = frame[:len(frame)-len(zeros)]
	}
	return len(bytes.TrimRight(frame, "\x00"))
}

package camera

import (
	"bytes"
	"image"
	"time"
)

const (
	// stayAwake is how long every frame is taken after a change.
	stayAwake = 2 * time.Second
	// refreshEvery bounds the delay for a change that a glance misses.
	refreshEvery = 400 * time.Millisecond
	// lengthChange is the share by which a JPEG's length must move to count as
	// a change of scene. Sensor noise moves it less, a dense code far more.
	lengthChange = 0.02

	// A glance takes runs of pixels on a grid that is fine enough to put 25 on
	// the smallest code that can be read.
	glanceColumns, glanceRows, glanceRun = 48, 27, 8
)

// glance is what can be told of a frame without unpacking it.
type glance struct {
	length int // of a JPEG
	runs   [glanceColumns * glanceRows]int16
}

// doze passes over most frames of an empty counter, which is what a lane shows
// nearly all day.
type doze struct {
	now, taken         glance // this frame, and the last that was not passed over
	takenAt, glancedAt time.Time
	awakeUntil         time.Time
}

func (d *doze) wake() { d.awakeUntil = time.Now().Add(stayAwake) }

// takes reports whether img may show something new.
func (d *doze) takes(img image.Image) bool {
	now := time.Now()
	// The frames that follow a pause are old, and the ones after them must be seen.
	sampled := d.now.at(img)
	if !sampled || d.now.differs(&d.taken) || now.Sub(d.glancedAt) > refreshEvery {
		d.wake()
	}
	d.glancedAt = now
	if now.After(d.awakeUntil) && now.Sub(d.takenAt) < refreshEvery {
		return false
	}
	d.taken, d.takenAt = d.now, now
	return true
}

// at fails for a kind of picture that it cannot glance at.
func (g *glance) at(img image.Image) bool {
	if compressed, ok := img.(*jpegImage); ok {
		g.length = unpadded(compressed.data)
		return true
	}
	p, ok := asPacked(img)
	if !ok || p.width < glanceRun {
		return false
	}
	var greys [glanceRun]byte
	for i := range g.runs {
		x, y := i%glanceColumns*(p.width-glanceRun)/(glanceColumns-1), (2*(i/glanceColumns)+1)*p.height/(2*glanceRows)
		p.unpack(greys[:], p.pix[y*p.stride+x*p.bytes:])
		g.runs[i] = 0
		for _, grey := range greys {
			g.runs[i] += int16(grey)
		}
	}
	return true
}

func (g *glance) differs(from *glance) bool {
	const (
		// A run has changed if it moved by this many times the mean, which noise
		// does not, within limits in grey levels.
		timesMean, least, most = 5, 2 * glanceRun, 24 * glanceRun
		changedRuns            = 6
	)
	gap := func(i int) int { return int(max(g.runs[i]-from.runs[i], from.runs[i]-g.runs[i])) }
	total, changed := 0, 0
	for i := range g.runs {
		total += gap(i)
	}
	threshold := min(max(timesMean*total/len(g.runs), least), most)
	for i := range g.runs {
		if gap(i) > threshold {
			changed++
		}
	}
	return changed >= changedRuns || float64(max(g.length-from.length, from.length-g.length)) > lengthChange*float64(from.length)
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

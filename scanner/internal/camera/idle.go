package camera

import (
	"bytes"
	"image"
	"time"
)

const (
	// stayAwake is how long after a change every frame is decoded.
	stayAwake = 2 * time.Second
	// refreshEvery is the longest time between decoded frames. It limits the delay for a
	// change that the thumbnail misses.
	refreshEvery = 400 * time.Millisecond
	// lengthChange is the share by which a JPEG's length must move to count as
	// a change of scene. Sensor noise moves it less, a dense code far more.
	lengthChange = 0.02

	// A thumbnail samples short runs of pixels on a grid. The grid puts 25 runs on the
	// smallest code that can be read.
	thumbnailColumns, thumbnailRows, thumbnailRun = 48, 27, 8
)

// thumbnail is a cheap summary of a frame, made without unpacking or decompressing it.
type thumbnail struct {
	length int // of a JPEG
	runs   [thumbnailColumns * thumbnailRows]int16
}

// idleFilter skips most frames of an empty counter, which is what a lane shows nearly all day.
type idleFilter struct {
	current, taken     thumbnail // this frame, and the last frame that was admitted
	takenAt, sampledAt time.Time
	awakeUntil         time.Time
}

func (d *idleFilter) wake() { d.awakeUntil = time.Now().Add(stayAwake) }

// admit reports whether img may show something new. If so, later frames are compared with img.
func (d *idleFilter) admit(img image.Image) bool {
	now := time.Now()
	// Wake after a pause too: the first frames after it are stale, and the fresh ones that
	// follow must be decoded.
	sampled := d.current.sample(img)
	if !sampled || d.current.differs(&d.taken) || now.Sub(d.sampledAt) > refreshEvery {
		d.wake()
	}
	d.sampledAt = now
	if now.After(d.awakeUntil) && now.Sub(d.takenAt) < refreshEvery {
		return false
	}
	d.taken, d.takenAt = d.current, now
	return true
}

// sample fills the thumbnail from img. It reports false for a type of image that it cannot
// sample.
func (g *thumbnail) sample(img image.Image) bool {
	if compressed, ok := img.(*jpegImage); ok {
		g.length = unpaddedLength(compressed.data)
		return true
	}
	p, ok := asPacked(img)
	if !ok || p.width < thumbnailRun {
		return false
	}
	var greys [thumbnailRun]byte
	for i := range g.runs {
		x, y := i%thumbnailColumns*(p.width-thumbnailRun)/(thumbnailColumns-1), (2*(i/thumbnailColumns)+1)*p.height/(2*thumbnailRows)
		p.unpack(greys[:], p.pix[y*p.stride+x*p.bytes:])
		g.runs[i] = 0
		for _, grey := range greys {
			g.runs[i] += int16(grey)
		}
	}
	return true
}

func (g *thumbnail) differs(from *thumbnail) bool {
	const (
		// A run has changed if its difference is timesMean times the mean difference, which
		// noise does not reach. least and most limit that threshold.
		timesMean, least, most = 5, 2 * thumbnailRun, 24 * thumbnailRun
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

// unpaddedLength returns a frame's length without trailing zeros. Some cameras pad every frame
// with megabytes of them.
func unpaddedLength(frame []byte) int {
	var zeros [256]byte
	for bytes.HasSuffix(frame, zeros[:]) {
		frame = frame[:len(frame)-len(zeros)]
	}
	return len(bytes.TrimRight(frame, "\x00"))
}

package scanner

import (
	"image"
	"sync"
	"time"

	"fancash-kiosk/scanner/internal/camera"
)

// picture is one frame from the camera.
type picture struct {
	image.Gray
	from   *camera.Stream
	number uint64
	at     time.Time
	// settling marks the first frames after a camera's return, which may be
	// too dark to show a phone that is still there.
	settling bool
}

// frames hands the newest frame from the capture loop to the watch loop. Three
// buffers go round: one being filled, one waiting and one being looked at.
type frames struct {
	waiting chan *picture
	spare   chan *picture

	mu    sync.Mutex // guards shown, and keeps its pixels from reuse
	shown *picture
}

func newFrames() *frames {
	return &frames{waiting: make(chan *picture, 1), spare: make(chan *picture, 2)}
}

// offer puts f in place of any frame that is still waiting, and returns the
// buffer to fill next. Only one goroutine may call it.
func (q *frames) offer(f *picture) (next *picture) {
	select {
	case next = <-q.waiting:
	default:
		select {
		case next = <-q.spare:
		default:
			next = new(picture)
		}
	}
	q.waiting <- f
	return next
}

// show makes f the source of previews, and frees the frame before it.
func (q *frames) show(f *picture) {
	q.mu.Lock()
	previous := q.shown
	q.shown = f
	q.mu.Unlock()
	if previous != nil {
		select {
		case q.spare <- previous:
		default:
		}
	}
}

func (q *frames) preview() image.Image {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.shown == nil {
		return nil
	}
	return previewOf(&q.shown.Gray)
}

package scanner

import (
	"image"
	"sync"
	"time"

	"fancash-kiosk/scanner/internal/camera"
)

// cameraFrame is one frame from the camera.
type cameraFrame struct {
	image.Gray
	stream *camera.Stream
	number uint64
	at     time.Time
	// settling marks the first frames after a camera is reopened. They may be too dark to show
	// a phone that is still there.
	settling bool
}

// frameQueue passes the newest frame from the capture loop to the watch loop. It cycles three
// buffers: one being filled, one waiting and one being decoded.
type frameQueue struct {
	waiting chan *cameraFrame
	spare   chan *cameraFrame

	mu    sync.Mutex // guards shown, and keeps its pixels from reuse
	shown *cameraFrame
}

func newFrameQueue() *frameQueue {
	return &frameQueue{waiting: make(chan *cameraFrame, 1), spare: make(chan *cameraFrame, 2)}
}

// offer puts f in place of any frame that is still waiting, and returns the
// buffer to fill next. Only one goroutine may call it.
func (q *frameQueue) offer(f *cameraFrame) (next *cameraFrame) {
	select {
	case next = <-q.waiting:
	default:
		select {
		case next = <-q.spare:
		default:
			next = new(cameraFrame)
		}
	}
	q.waiting <- f
	return next
}

// keepForPreview makes f the source of previews, and frees the frame before it.
func (q *frameQueue) keepForPreview(f *cameraFrame) {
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

func (q *frameQueue) preview() image.Image {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.shown == nil {
		return nil
	}
	return previewOf(&q.shown.Gray)
}

package camera

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"sync"
	"time"

	"github.com/pion/mediadevices/pkg/io/video"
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

var startOfImage = []byte{0xff, 0xd8}

// jpegReader decompresses only the frames that may show something new, and
// repeats the last picture for the rest.
type jpegReader struct {
	next func() ([]byte, error)

	picture    image.Image // nil after a bad frame
	length     int         // of the frame that picture came from
	decodedAt  time.Time
	receivedAt time.Time
	awakeUntil time.Time
}

// NewJPEGReader reads the MJPEG frames that next waits for.
func NewJPEGReader(next func() ([]byte, error)) video.Reader {
	return &jpegReader{next: next}
}

func (r *jpegReader) Read() (image.Image, func(), error) {
	data, err := r.next()
	if err != nil {
		return nil, nil, err
	}
	// Some cameras pad every frame to one length.
	data = bytes.TrimRight(data, "\x00")

	now := time.Now()
	changed := float64(max(len(data)-r.length, r.length-len(data))) > lengthChange*float64(r.length)
	// The frames that follow a pause are old, and must not be repeated as new.
	paused := now.Sub(r.receivedAt) > refreshEvery
	r.receivedAt = now
	if changed || paused {
		r.awakeUntil = now.Add(stayAwake)
	}
	if r.picture == nil || now.Before(r.awakeUntil) || now.Sub(r.decodedAt) >= refreshEvery {
		if r.picture, err = decodeJPEG(data); err != nil {
			r.picture = nil
			return nil, nil, fmt.Errorf("damaged frame: %w", err)
		}
		r.length, r.decodedAt = len(data), now
	}
	return r.picture, func() {}, nil
}

// decodeJPEG puts the standard Huffman tables in front, since MJPEG frames may
// leave them out. A frame's own tables come later and replace them.
func decodeJPEG(data []byte) (image.Image, error) {
	body, ok := bytes.CutPrefix(data, startOfImage)
	if !ok {
		return nil, errors.New("not a JPEG")
	}
	header, err := jpeg.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if header.Width*header.Height > maxModePixels {
		return nil, fmt.Errorf("%dx%d is larger than 4K", header.Width, header.Height)
	}
	return jpeg.Decode(io.MultiReader(bytes.NewReader(startOfImage), bytes.NewReader(standardTables()), bytes.NewReader(body)))
}

// standardTables is the segment that defines the tables of the JPEG standard's
// annex K, which are the ones that image/jpeg writes.
var standardTables = sync.OnceValue(func() []byte {
	const defineHuffmanTables = 0xc4
	var file bytes.Buffer
	_ = jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), nil)
	for rest := file.Bytes()[len(startOfImage):]; ; {
		end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
		if rest[1] == defineHuffmanTables {
			return rest[:end]
		}
		rest = rest[end:]
	}
})

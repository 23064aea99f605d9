package scanner

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // for image.Decode
	_ "image/png"  // for image.Decode
	"io"
	"sync"
	"time"

	"fancash-kiosk/scanner/internal/qr"
)

const (
	// maxImagePixels allows a 50-megapixel photograph, the largest that phones commonly save.
	// A small file can claim any size, so the size in the header is checked first.
	maxImagePixels = 52_000_000
	// maxImageHeader limits how much of a file is buffered before the picture's size is known.
	// It is large because phones put thumbnails and depth maps in the header.
	maxImageHeader = 16 << 20
)

// imageReaders lets successive calls of DecodeImage reuse a reader's buffers.
var imageReaders = sync.Pool{New: func() any { return qr.NewReader() }}

// Decoded is what DecodeImage read.
type Decoded struct {
	// Texts holds the text of each code in the picture.
	Texts []string
	// Elapsed is the time from grey pixels in memory to the result.
	Elapsed time.Duration
}

// DecodeImage reads the QR codes in one JPEG, PNG or WebP with the camera's reader.
// A picture with no code is not an error. One of more than 52 megapixels is
// refused before any memory is taken for its pixels.
func DecodeImage(file io.Reader) (Decoded, error) {
	img, err := decodeWithinLimit(file)
	if err != nil {
		return Decoded{}, err
	}
	grey := toGrey(img)
	start := time.Now()
	var decoded Decoded
	reader := imageReaders.Get().(*qr.Reader)
	defer imageReaders.Put(reader)
	for _, code := range reader.Read(grey) {
		decoded.Texts = append(decoded.Texts, code.Text)
	}
	decoded.Elapsed = time.Since(start)
	return decoded, nil
}

func decodeWithinLimit(file io.Reader) (image.Image, error) {
	var header bytes.Buffer
	size, _, err := image.DecodeConfig(io.TeeReader(io.LimitReader(file, maxImageHeader), &header))
	if errors.Is(err, image.ErrFormat) {
		return nil, unreadableFormat(header.Bytes())
	}
	if err != nil {
		return nil, fmt.Errorf("read image: %w", err)
	}
	if int64(size.Width)*int64(size.Height) > maxImagePixels {
		return nil, fmt.Errorf("the image is %dx%d, and the limit is %d megapixels",
			size.Width, size.Height, maxImagePixels/1_000_000)
	}
	img, _, err := image.Decode(io.MultiReader(&header, file))
	if err != nil {
		return nil, fmt.Errorf("read image: %w", err)
	}
	return img, nil
}

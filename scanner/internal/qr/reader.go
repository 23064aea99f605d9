// Package qr finds and reads QR codes in grey pictures.
package qr

import (
	"image"

	"github.com/makiuchi-d/gozxing"
	multi "github.com/makiuchi-d/gozxing/multi/qrcode"
)

// Code is one QR code that was read.
type Code struct {
	Text string
	// Corners are in the picture's coordinates.
	Corners [4]image.Point
}

// Reader reads single pictures. It is not safe for concurrent use.
type Reader struct{}

// NewReader returns a Reader.
func NewReader() *Reader { return &Reader{} }

// Read returns every code that it can read in img.
func (r *Reader) Read(img *image.Gray) []Code {
	bitmap, err := gozxing.NewBinaryBitmapFromImage(img)
	if err != nil {
		return nil
	}
	results, _ := multi.NewQRCodeMultiReader().DecodeMultiple(bitmap,
		map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_TRY_HARDER: true})
	var codes []Code
	for _, result := range results {
		codes = append(codes, Code{Text: result.GetText()})
	}
	return codes
}

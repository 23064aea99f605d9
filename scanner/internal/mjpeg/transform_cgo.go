package mjpeg

// #cgo CFLAGS: -O2
// #cgo noescape inverse_transform
// #cgo nocallback inverse_transform
// #include <stdint.h>
// void inverse_transform(uint8_t *pixels, const int16_t *blocks, int count, const float *quant);
import "C"

// transform turns a row of blocks into eight rows of pixels.
func transform(pixels []byte, blocks []block, quant *[64]float32) {
	_ = pixels[64*len(blocks)-1] // all that C writes
	C.inverse_transform((*C.uint8_t)(&pixels[0]), (*C.int16_t)(&blocks[0][0]), C.int(len(blocks)), (*C.float)(&quant[0]))
}

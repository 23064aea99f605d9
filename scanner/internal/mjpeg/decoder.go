// Package mjpeg decodes the brightness of a camera's JPEG frames (ITU-T T.81). It accepts the
// quirks of cameras: no Huffman tables, no end marker, a repeated start marker, and padding
// before or after the frame.
//
// All code that parses a frame's bytes is Go. Only the inverse DCT, which works on fixed
// sizes, is C.
package mjpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"slices"
)

// MaxPixels limits a frame to 4K, because a small frame can claim any size.
const MaxPixels = 4096 * 2160

// The markers, each of which follows a byte of 0xff.
const (
	baselineFrame    = 0xc0
	extendedFrame    = 0xc1
	progressiveFrame = 0xc2
	huffmanTables    = 0xc4
	firstRestart     = 0xd0
	lastRestart      = 0xd7
	startOfImage     = 0xd8
	endOfImage       = 0xd9
	startOfScan      = 0xda
	quantTables      = 0xdb
	restartInterval  = 0xdd
)

var (
	errNotJPEG = errors.New("not a JPEG")
	errHeader  = errors.New("the JPEG header is damaged")
	errData    = errors.New("the JPEG data is damaged or cut short")
)

// component is brightness or one of the colours.
type component struct {
	id           byte
	across, down int // its blocks in each unit of the scan
	quant        byte
}

// Decoder keeps its buffers between frames. It is not safe for concurrent use.
type Decoder struct {
	width, height int
	components    []component // brightness first
	quant         [4]*[64]float32
	huffman       [2][4]*table // DC, then AC
	restartEvery  int

	quantStore   [4][64]float32
	huffmanStore [2][4]table
	bits         bitReader
	blocks       []block
}

// Decode makes dst the brightness of frame, and reuses dst's memory. The rows
// may be longer than the width. After an error dst's pixels mean nothing.
func (d *Decoder) Decode(dst *image.Gray, frame []byte) error {
	start := bytes.Index(frame, []byte{0xff, startOfImage, 0xff})
	if start < 0 {
		return errNotJPEG
	}
	d.components, d.quant, d.huffman, d.restartEvery = d.components[:0], [4]*[64]float32{}, standardTables(), 0
	for rest := frame[start:]; ; {
		marker, body, after, err := nextSegment(rest)
		if err != nil {
			return err
		}
		switch marker {
		case baselineFrame, extendedFrame:
			err = d.readFrame(body)
		case progressiveFrame:
			if err := d.readFrame(body); err != nil {
				return err
			}
			return decodeProgressive(dst, frame[start:])
		case huffmanTables:
			err = d.readHuffman(body)
		case quantTables:
			err = d.readQuant(body)
		case restartInterval:
			if len(body) != 2 {
				return errHeader
			}
			d.restartEvery = int(binary.BigEndian.Uint16(body))
		case startOfScan:
			s, err := d.readScan(body)
			if err != nil {
				return err
			}
			if s.hasLuma {
				return d.decodeScan(dst, &s, after)
			}
		}
		if err != nil {
			return err
		}
		rest = after
	}
}

// nextSegment returns the next marker that has a body, and skips all bytes before it.
func nextSegment(data []byte) (marker byte, body, rest []byte, err error) {
	for {
		i := bytes.IndexByte(data, 0xff)
		if i < 0 || len(data)-i < 4 {
			return 0, nil, nil, errHeader
		}
		data = data[i+1:]
		marker = data[0]
		if marker < baselineFrame || marker == 0xff || marker >= firstRestart && marker <= endOfImage {
			continue
		}
		end := 1 + int(binary.BigEndian.Uint16(data[1:]))
		if end < 3 || end > len(data) {
			return 0, nil, nil, errHeader
		}
		return marker, data[3:end], data[end:], nil
	}
}

func (d *Decoder) readFrame(body []byte) error {
	if len(d.components) > 0 || len(body) < 9 || body[0] != 8 || body[5] > 4 || len(body) != 6+3*int(body[5]) {
		return errHeader
	}
	d.height, d.width = int(binary.BigEndian.Uint16(body[1:])), int(binary.BigEndian.Uint16(body[3:]))
	if d.width == 0 || d.height == 0 {
		return errHeader
	}
	if d.width > MaxPixels/d.height {
		return fmt.Errorf("%dx%d is larger than 4K", d.width, d.height)
	}
	for entry := range slices.Chunk(body[6:], 3) {
		c := component{id: entry[0], across: int(entry[1] >> 4), down: int(entry[1] & 15), quant: entry[2]}
		d.components = append(d.components, c)
		luma := d.components[0]
		if min(c.across, c.down) < 1 || max(c.across, c.down) > 4 || c.across > luma.across || c.down > luma.down || c.quant > 3 {
			return errHeader
		}
	}
	return nil
}

func (d *Decoder) readQuant(body []byte) error {
	for len(body) > 0 {
		width, slot := 1+int(body[0]>>4), body[0]&15
		if width > 2 || slot > 3 || len(body) < 1+64*width {
			return errHeader
		}
		d.quant[slot] = &d.quantStore[slot]
		for k := range 64 {
			step := float32(body[(k+1)*width])
			if width == 2 {
				step += 256 * float32(body[2*k+1])
			}
			d.quant[slot][zigzag[k]] = step * prescale(zigzag[k])
		}
		body = body[1+64*width:]
	}
	return nil
}

func (d *Decoder) readHuffman(body []byte) (err error) {
	for len(body) > 0 {
		class, slot := body[0]>>4, body[0]&15
		if class > 1 || slot > 3 {
			return errHeader
		}
		d.huffman[class][slot] = &d.huffmanStore[class][slot]
		if body, err = d.huffman[class][slot].read(body[1:], class == 1); err != nil {
			return err
		}
	}
	return nil
}

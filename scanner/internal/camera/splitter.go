package camera

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// maxFrameBytes limits a frame in a stream, together with whatever comes before it. A 4K frame of
// the highest quality is smaller.
const maxFrameBytes = 16 << 20

var errNoFrame = fmt.Errorf("sent %d MiB with no whole JPEG frame in it", maxFrameBytes>>20)

// The JPEG markers that give a frame its shape. Each follows a byte of 0xff.
const (
	firstMarker  = 0xc0
	firstRestart = 0xd0
	lastRestart  = 0xd7
	startOfImage = 0xd8
	endOfImage   = 0xd9
	startOfScan  = 0xda
)

// frameSplitter cuts a stream into JPEG frames. It follows their segments, because the thumbnail
// in a frame's header has markers of its own. It skips what lies between frames, such as the
// headers of a multipart stream.
type frameSplitter struct {
	stream *bufio.Reader
	frame  []byte // empty between frames
	taken  int    // bytes since the last frame
}

// next returns the next frame, in memory of its own. At the end of the stream it returns io.EOF.
func (s *frameSplitter) next() ([]byte, error) {
	hasScan := false
	for {
		marker, err := s.readToMarker()
		if err != nil {
			return nil, err
		}
		switch {
		case hasScan && marker == endOfImage:
			return s.take(nil), nil
		case hasScan && marker == startOfImage: // some cameras send no end marker
			s.frame = s.frame[:len(s.frame)-2]
			return s.take([]byte{0xff, startOfImage}), nil
		case marker == startOfImage:
			s.frame = append(s.frame[:0], 0xff, startOfImage)
		case marker == endOfImage:
			s.frame = s.frame[:0]
		case len(s.frame) > 0:
			hasScan = hasScan || marker == startOfScan
			if err := s.readSegment(); err != nil {
				return nil, err
			}
		}
	}
}

// take returns the frame, and begins the next one with start.
func (s *frameSplitter) take(start []byte) []byte {
	frame := slices.Clone(s.frame)
	s.frame, s.taken = append(s.frame[:0], start...), 0
	return frame
}

// keep counts bytes against the limit, and adds them to the frame if one has begun.
func (s *frameSplitter) keep(data ...byte) error {
	s.taken += len(data)
	if s.taken > maxFrameBytes {
		return errNoFrame
	}
	if len(s.frame) > 0 {
		s.frame = append(s.frame, data...)
	}
	return nil
}

// readToMarker reads up to and including the next marker that is not part of the compressed data.
func (s *frameSplitter) readToMarker() (byte, error) {
	for {
		data, readErr := s.stream.ReadSlice(0xff)
		if err := s.keep(data...); err != nil {
			return 0, err
		}
		if errors.Is(readErr, bufio.ErrBufferFull) {
			continue
		}
		if readErr != nil {
			return 0, readErr
		}
		following, err := s.stream.Peek(1)
		if err != nil {
			return 0, err
		}
		marker := following[0]
		if marker < firstMarker || marker == 0xff || marker >= firstRestart && marker <= lastRestart {
			continue
		}
		_, _ = s.stream.Discard(1) // Peek has buffered it
		return marker, s.keep(marker)
	}
}

func (s *frameSplitter) readSegment() error {
	length, err := s.stream.Peek(2)
	if err != nil {
		return err
	}
	segment := make([]byte, binary.BigEndian.Uint16(length))
	if _, err := io.ReadFull(s.stream, segment); err != nil {
		return io.EOF // the stream has ended, or was closed
	}
	return s.keep(segment...)
}

package mjpeg

import (
	"bytes"
	"encoding/binary"
)

// overrun is the zero padding after the data. It is longer than any coded block, so the end of
// the data need only be checked between blocks.
const overrun = 256

// bitReader reads the coded data between two markers.
type bitReader struct {
	data  []byte // with no stuffing, and overrun zeros at the end
	next  int    // the first byte that is not counted in held
	bits  uint64 // the next bit is the top one
	held  uint
	total int // bits of real data
}

// load takes the data up to the next marker, and returns what follows that
// marker if it is a restart.
func (r *bitReader) load(coded []byte) (rest []byte) {
	data := r.data[:0]
	for {
		i := bytes.IndexByte(coded, 0xff)
		if i < 0 {
			data = append(data, coded...)
			break
		}
		data = append(data, coded[:i]...)
		for i < len(coded) && coded[i] == 0xff {
			i++
		}
		if i == len(coded) {
			break
		}
		if marker := coded[i]; marker != 0 {
			if marker >= firstRestart && marker <= lastRestart {
				rest = coded[i+1:]
			}
			break
		}
		data, coded = append(data, 0xff), coded[i+1:]
	}
	*r = bitReader{total: 8 * len(data), data: append(data, make([]byte, overrun)...)}
	return rest
}

// readBlock stores a block's AC coefficients in b, which must be zero, and
// returns the change in the DC coefficient. It fails on bits that are no code,
// and past the end of the data.
func (r *bitReader) readBlock(b *block, dc, ac *table) (change int16, ok bool) {
	data, next, bits, held := r.data, r.next, r.bits, r.held

	// Refill to at least 56 bits without a branch. That is enough for two symbols.
	bits |= binary.BigEndian.Uint64(data[next:next+8]) >> (held & 63)
	next, held = next+int(63-held)>>3, held|56
	s := dc.lookup[bits>>(64-lookahead)]
	if s.length() == 0 {
		s = dc.decodeSlow(bits, s)
		if s == 0 {
			return 0, false
		}
	}
	bits, held, change = bits<<s.length(), held-s.length(), s.value()

	for k := 0; ; {
		s = ac.lookup[bits>>(64-lookahead)]
		if s.length() == 0 {
			s = ac.decodeSlow(bits, s)
			if s == 0 {
				return 0, false
			}
		}
		bits, held, k = bits<<s.length(), held-s.length(), k+s.zeros()+1
		b[zigzag[k&127]&63] = s.value()
		if k >= 63 {
			break
		}

		bits |= binary.BigEndian.Uint64(data[next:next+8]) >> (held & 63)
		next, held = next+int(63-held)>>3, held|56
		s = ac.lookup[bits>>(64-lookahead)]
		if s.length() == 0 {
			s = ac.decodeSlow(bits, s)
			if s == 0 {
				return 0, false
			}
		}
		bits, held, k = bits<<s.length(), held-s.length(), k+s.zeros()+1
		b[zigzag[k&127]&63] = s.value()
		if k >= 63 {
			break
		}
	}
	r.next, r.bits, r.held = next, bits, held
	return change, 8*next-int(held) <= r.total
}

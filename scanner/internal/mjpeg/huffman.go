package mjpeg

const (
	// lookahead is how many bits one look-up decides.
	lookahead = 11
	// maxValueBits is the longest value in a frame of 8-bit samples.
	maxValueBits = 11
	// endOfBlock is a run of zeros long enough to pass the last coefficient of any block.
	endOfBlock = 63
)

// step packs a decoded symbol with its value. Byte 0 is the number of bits that they take,
// byte 1 is the run of zeros before the value, and the top 16 bits are the value.
type step int32

func (s step) length() uint { return uint(s & 63) }
func (s step) zeros() int   { return int(uint8(s >> 8)) }
func (s step) value() int16 { return int16(s >> 16) }

// table is a Huffman table.
type table struct {
	// lookup is indexed by the next lookahead bits. If a symbol and its value need more bits,
	// the entry's length is zero and its value is the shortest length that the code can have.
	lookup [1 << lookahead]step
	// limit and offset are indexed by code length. The codes of a length, left-aligned in 16
	// bits, are below limit. A code plus offset is its index in symbols.
	limit, offset [17]int32
	symbols       [256]byte
	ac            bool
}

// read builds the table from its definition, and returns what follows that.
func (t *table) read(definition []byte, ac bool) (rest []byte, err error) {
	if len(definition) < 16 {
		return nil, errHeader
	}
	counts, symbols := definition[:16], definition[16:]
	t.ac = ac
	var code, index int32
	for i, count := range counts {
		length := uint(i + 1)
		t.offset[length] = index - code
		if int(index)+int(count) > min(len(symbols), len(t.symbols)) || code+int32(count) > 1<<length {
			return nil, errHeader
		}
		for range count {
			t.symbols[index] = symbols[index]
			if length <= lookahead {
				t.fill(code, length, symbols[index])
			}
			code, index = code+1, index+1
		}
		if length == lookahead {
			for longer := code; longer < 1<<lookahead; longer++ {
				t.lookup[longer] = (lookahead + 1) << 16
			}
		}
		t.limit[length] = code << (16 - length)
		code <<= 1
	}
	return symbols[index:], nil
}

func (t *table) fill(code int32, length uint, symbol byte) {
	spare := lookahead - length
	for i := code << spare; i < (code+1)<<spare; i++ {
		t.lookup[i] = step(length << 16)
		if uint(symbol&15) <= spare {
			t.lookup[i] = t.stepOf(symbol, length, uint64(i)<<(64-lookahead))
		}
	}
}

// stepOf reads the value that follows a code of that length at the top of bits.
func (t *table) stepOf(symbol byte, length uint, bits uint64) step {
	zeros, size := step(symbol>>4), uint(symbol&15)
	if t.ac && size == 0 && zeros != 15 {
		zeros = endOfBlock
	}
	after := bits << (length & 63)
	negative := step(after>>63) - 1 // all ones if the value's first bit is clear
	value := step(after>>1>>((63-size)&63)) - negative&(1<<size-1)
	return value<<16 | zeros<<8 | step(length+size)
}

// decodeSlow decodes what lookup does not, and gives 0 for bits that are no code.
func (t *table) decodeSlow(bits uint64, hint step) step {
	next := int32(bits >> 48)
	for length := uint(hint.value()); length <= 16; length++ {
		if next < t.limit[length] {
			if symbol := t.symbols[uint8(next>>(16-length)+t.offset[length])]; symbol&15 <= maxValueBits {
				return t.stepOf(symbol, length, bits)
			}
			break
		}
	}
	return 0
}

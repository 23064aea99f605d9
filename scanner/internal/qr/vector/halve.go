package vector

import "encoding/binary"

// Halve sets each pixel of out to the mean of a square of four, two from each row.
func Halve(out, upper, lower []uint8) {
	const batch = 32
	upper, lower = upper[:2*len(out)], lower[:2*len(out)]
	if !accelerated || len(out) < batch {
		halveGo(out, upper, lower)
		return
	}
	halveAsm(&out[0], &upper[0], &lower[0], len(out)/batch)
	if last := len(out) - batch; last%batch != 0 {
		halveAsm(&out[last], &upper[2*last], &lower[2*last], 1)
	}
}

// halveGo computes four output pixels at a time in one 64-bit word.
func halveGo(out, upper, lower []uint8) {
	const evenBytes, rounding = 0x00ff00ff00ff00ff, 0x0002000200020002
	for len(out) >= 4 && len(upper) >= 8 && len(lower) >= 8 {
		a, b := binary.LittleEndian.Uint64(upper), binary.LittleEndian.Uint64(lower)
		means := (a&evenBytes + a>>8&evenBytes + b&evenBytes + b>>8&evenBytes + rounding) >> 2 & evenBytes
		means = (means | means>>8) & 0x0000ffff0000ffff
		binary.LittleEndian.PutUint32(out, uint32(means|means>>16))
		out, upper, lower = out[4:], upper[8:], lower[8:]
	}
	for x := range out {
		out[x] = uint8((int(upper[2*x]) + int(upper[2*x+1]) + int(lower[2*x]) + int(lower[2*x+1]) + 2) / 4)
	}
}

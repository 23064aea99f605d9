package mjpeg

import (
	"image"
	"slices"
)

// scan is one pass over the picture in minimum coded units. Each unit has some blocks of each
// component.
type scan struct {
	hasLuma      bool
	across, down int // blocks of brightness in a unit
	parts        [4]part
}

type part struct {
	blocks int
	dc, ac *table
}

func (d *Decoder) readScan(body []byte) (s scan, err error) {
	if len(body) < 6 || int(body[0]) > len(d.components) || len(body) != 4+2*int(body[0]) {
		return s, errHeader
	}
	count := int(body[0])
	for i := range count {
		id, tables := body[1+2*i], body[2+2*i]
		// Components come in the frame's order, and some cameras give all of them one id.
		c := d.components[i]
		if count < len(d.components) {
			index := slices.IndexFunc(d.components, func(c component) bool { return c.id == id })
			if index < 0 {
				return s, errHeader
			}
			c = d.components[index]
		}
		if count == 1 {
			c.across, c.down = 1, 1
		}
		if i == 0 {
			s.hasLuma, s.across, s.down = c.id == d.components[0].id, c.across, c.down
		}
		s.parts[i] = part{c.across * c.down, d.huffman[0][tables>>4&3], d.huffman[1][tables&3]}
		if s.parts[i].dc == nil || s.parts[i].ac == nil {
			return s, errHeader
		}
	}
	return s, nil
}

func (d *Decoder) decodeScan(dst *image.Gray, s *scan, coded []byte) error {
	quant := d.quant[d.components[0].quant]
	if quant == nil {
		return errHeader
	}
	columns, rows := (d.width-1)/(8*s.across)+1, (d.height-1)/(8*s.down)+1
	rowBlocks := columns * s.across
	stride := 8 * rowBlocks
	size := stride * 8 * s.down * rows
	*dst = image.Gray{Pix: slices.Grow(dst.Pix[:0], size)[:size], Stride: stride, Rect: image.Rect(0, 0, d.width, d.height)}
	d.blocks = slices.Grow(d.blocks[:0], rowBlocks*s.down)[:rowBlocks*s.down]

	var (
		level        int16 // the DC coefficient
		colour       block // read only to get past it
		untilRestart int
	)
	for row := range rows {
		clear(d.blocks)
		for column := range columns {
			if untilRestart == 0 {
				coded, level, untilRestart = d.bits.load(coded), 0, d.restartEvery
			}
			untilRestart-- // with no restarts, it never comes back to zero
			for y := range s.down {
				for x := range s.across {
					b := &d.blocks[y*rowBlocks+column*s.across+x]
					change, ok := d.bits.readBlock(b, s.parts[0].dc, s.parts[0].ac)
					if !ok {
						return errData
					}
					level += change
					b[0] = level
				}
			}
			for _, p := range s.parts[1:] {
				for range p.blocks {
					if _, ok := d.bits.readBlock(&colour, p.dc, p.ac); !ok {
						return errData
					}
				}
			}
		}
		for y := range s.down {
			transform(dst.Pix[8*stride*(row*s.down+y):], d.blocks[y*rowBlocks:][:rowBlocks], quant)
		}
	}
	return nil
}

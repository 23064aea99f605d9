package boltfile

import (
	"bytes"
	"slices"
)

// maxPicked is far above the length of any leaf of a journal.
const maxPicked = 4 << 20

// pick reads a damaged or unreachable page as a leaf. Each number in a leaf can also be worked out
// from other numbers. pick tries every reading, so one wrong number loses nothing.
func (s *salvage) pick(id uint64, stale bool) {
	p, err := s.read(id, 1)
	if err != nil || (p.id() != id && p.flags() != leafPage) {
		return
	}
	for _, count := range p.counts() {
		start, key, value := p.element(count-1, true)
		for _, pages := range slices.Compact([]uint64{1 + p.overflow(), (start+key+value-1)/s.PageSize + 1}) {
			if pages > maxPicked/s.PageSize {
				continue
			}
			if whole, err := s.read(id, pages); err == nil {
				s.pickLeaf(whole, count, stale, true)
			}
		}
	}
}

// counts returns the possible numbers of elements: the one in the header, and the one that follows
// from where the first key starts.
func (p page) counts() []int {
	if len(p) < headerSize+elementSize {
		return nil
	}
	start, _, _ := p.element(0, true)
	return slices.DeleteFunc(slices.Compact([]int{p.count(), int((start - headerSize) / elementSize)}), func(count int) bool {
		return count == 0 || headerSize+count*elementSize > len(p)
	})
}

func (s *salvage) pickLeaf(p page, count int, stale, outermost bool) {
	size, previousEnd := uint64(len(p)), uint64(headerSize+count*elementSize)
	for i := range count {
		start, key, value := p.element(i, true)
		var next uint64
		if i+1 < count {
			next, _, _ = p.element(i+1, true)
		} else {
			next = uint64(len(bytes.TrimRight(p, "\x00")))
		}
		guesses := [][3]uint64{{start, key, value}, {previousEnd, key, value}, {start, next - start - value, value}, {start, key, next - start - key}}
		for j, guess := range guesses {
			if slices.Contains(guesses[:j], guess) || slices.Max(guess[:]) > size || guess[0]+guess[1]+guess[2] > size {
				continue
			}
			entry := Entry{p[guess[0]:][:guess[1]], p[guess[0]+guess[1]:][:guess[2]]}
			s.emit(Found{Entry: entry, Stale: stale})
			if outermost {
				s.pickInline(entry.Value, stale)
			}
		}
		previousEnd = start + key + value
	}
}

// pickInline reads a value as a small bucket, if one of the two page numbers in it is zero.
func (s *salvage) pickInline(value []byte, stale bool) {
	if len(value) < bucketHeaderSize+headerSize {
		return
	}
	if inline := page(value[bucketHeaderSize:]); native.Uint64(value) == 0 || inline.id() == 0 {
		for _, count := range inline.counts() {
			s.pickLeaf(inline, count, stale, false)
		}
	}
}

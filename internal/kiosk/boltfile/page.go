// Package boltfile reads a bbolt file, of its version 2, without trusting it.
//
// bbolt checksums only its meta pages, and follows the numbers in all others
// through unchecked pointers. One wrong bit can make it loop until memory runs
// out, answer that a key is absent, or hand a live page out as free. Here every
// page is checked as it is read, so that a bad one costs only what it holds.
package boltfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

const (
	headerSize       = 16 // id 8, flags 2, count 2, overflow 4
	elementSize      = 16 // branch: position 4, key size 4, child 8; leaf: flags 4, position 4, key size 4, value size 4
	bucketHeaderSize = 16 // root 8, sequence 8; if root is 0, a leaf follows

	branchPage, leafPage, freelistPage = 0x01, 0x02, 0x10
	bucketElement                      = 0x01

	maxSpan  = 64 << 20 // the most bytes in a page with its overflow; enough for the freelist of a 32 GB file
	maxDepth = 32
)

var native = binary.NativeEndian

// BadPage is the number of a page that is malformed, misplaced or unreadable.
type BadPage uint64

func (id BadPage) Error() string { return fmt.Sprintf("page %d is malformed or misplaced", uint64(id)) }

// View reads one commit. The caller keeps bbolt from reusing that commit's pages meanwhile. A View is
// for one goroutine.
type View struct {
	File     io.ReaderAt
	PageSize uint64
	Pages    uint64 // one more than the highest page number in use
	Root     uint64

	recent [64]node
	skims  bool // see Tree.Skim
}

// page is a page with its overflow, or the leaf inside a small bucket's header.
type page []byte

func (p page) id() uint64       { return native.Uint64(p) }
func (p page) flags() uint16    { return native.Uint16(p[8:]) }
func (p page) count() int       { return int(native.Uint16(p[10:])) }
func (p page) overflow() uint64 { return uint64(native.Uint32(p[12:])) }

// element gives where the key of element i starts, and the sizes of key and value.
func (p page) element(i int, leaf bool) (start, key, value uint64) {
	at := headerSize + i*elementSize
	e := p[at : at+elementSize]
	if leaf {
		return uint64(at) + uint64(native.Uint32(e[4:])), uint64(native.Uint32(e[8:])), uint64(native.Uint32(e[12:]))
	}
	return uint64(at) + uint64(native.Uint32(e)), uint64(native.Uint32(e[4:])), 0
}

func (v *View) read(id, pages uint64) (page, error) { return v.readOn(nil, id, pages) }

// readOn reads the rest of a page. start is the part that has been read, and pages is the full length,
// in pages.
func (v *View) readOn(start page, id, pages uint64) (page, error) {
	if id < 2 || id >= v.Pages || pages > v.Pages-id || pages*v.PageSize > maxSpan {
		return nil, BadPage(id)
	}
	size := int(pages * v.PageSize)
	p := slices.Grow(start, size-len(start))[:size]
	if _, err := v.File.ReadAt(p[len(start):], int64(id*v.PageSize)+int64(len(start))); errors.Is(err, os.ErrClosed) {
		return nil, err
	} else if err != nil {
		return nil, BadPage(id)
	}
	return p, nil
}

// page reads a page with its overflow. It reuses the memory of spare, which may be nil.
func (v *View) page(id uint64, spare page) (page, error) {
	p, err := v.readOn(spare[:0], id, 1)
	switch {
	case err != nil:
		return nil, err
	case p.id() != id:
		return nil, BadPage(id)
	case p.overflow() > 0:
		return v.readOn(p, id, 1+p.overflow())
	}
	return p, nil
}

// node is a branch or a leaf that has passed parse.
type node struct {
	page
	leaf bool
}

func (n node) key(i int) []byte {
	start, key, _ := n.element(i, n.leaf)
	return n.page[start : start+key]
}

func (n node) value(i int) []byte {
	start, key, value := n.element(i, true)
	return n.page[start+key : start+key+value]
}

func (n node) child(i int) uint64 { return native.Uint64(n.page[headerSize+i*elementSize+8:]) }

// parse checks a branch or a leaf. It relies on how bbolt writes a node: the keys are in order, each
// element's bytes follow those of the element before, and the node takes no more pages than it needs.
// slack is the most bytes that may be left over.
func parse(p page, slack uint64, ofBuckets bool) (n node, sound bool) {
	if len(p) < headerSize {
		return node{}, false
	}
	n = node{p, p.flags() == leafPage}
	size, end := uint64(len(p)), uint64(headerSize+p.count()*elementSize)
	if end > size || (!n.leaf && (p.flags() != branchPage || p.count() == 0)) {
		return node{}, false
	}
	var flags uint32
	if ofBuckets {
		flags = bucketElement
	}
	var previous []byte
	for i := range p.count() {
		start, key, value := p.element(i, n.leaf)
		if start != end || start+key+value > size || bytes.Compare(previous, p[start:start+key]) >= 0 ||
			(n.leaf && native.Uint32(p[headerSize+i*elementSize:]) != flags) {
			return node{}, false
		}
		previous, end = p[start:start+key], start+key+value
	}
	// A zero follows the content, unless damage has made the count or the last size smaller.
	return n, size-end <= slack && (end == size || p[end] == 0)
}

// place is where a node belongs according to its parent: its first key is first, and all its keys are
// below limit. A root has the zero place.
type place struct {
	first, limit []byte
	depth        int
}

func (n node) placeOf(i int, own place) place {
	child := place{n.key(i), own.limit, own.depth + 1}
	if i+1 < n.count() {
		child.limit = n.key(i + 1)
	}
	return child
}

func (v *View) node(id uint64, at place, ofBuckets bool) (node, error) {
	slot := &v.recent[id%uint64(len(v.recent))]
	if slot.page == nil || slot.id() != id {
		var spare page
		if v.skims && slot.leaf {
			spare, *slot = slot.page, node{}
		}
		p, err := v.page(id, spare)
		if err != nil {
			return node{}, err
		}
		n, sound := parse(p, v.PageSize-1, ofBuckets)
		if !sound {
			return node{}, BadPage(id)
		}
		*slot = n
	}
	n := *slot
	if at.depth > 0 && (at.depth > maxDepth || n.count() == 0 || !bytes.Equal(n.key(0), at.first) ||
		(at.limit != nil && bytes.Compare(n.key(n.count()-1), at.limit) >= 0)) {
		return node{}, BadPage(id)
	}
	return n, nil
}

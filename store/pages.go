package store

import (
	"encoding/binary"
	"fmt"
	"io"

	bolt "go.etcd.io/bbolt"
)

// bbolt's page layout, in its file version 2. bbolt follows the numbers in a
// page through unchecked pointers, so a wrong one can end the process in a way
// that cannot be recovered from, or hand a live page out as free. pageCheck
// reads them first, with bounds checks.
const (
	pageHeaderSize   = 16 // id 8, flags 2, count 2, overflow 4
	elementSize      = 16 // branch: position 4, key size 4, child 8; leaf: flags 4, position 4, key size 4, value size 4
	bucketHeaderSize = 16 // root 8, sequence 8; if root is 0, a leaf page follows

	metaRoot, metaFreelist, metaTxID = pageHeaderSize + 16, pageHeaderSize + 32, pageHeaderSize + 48

	branchPage, leafPage, freelistPage = 0x01, 0x02, 0x10
	bucketElement                      = 0x01
	countFollows                       = 0xFFFF // a long freelist has its count in its first slot
)

var native = binary.NativeEndian

type pageCheck struct {
	file    io.ReaderAt
	size    uint64
	claimed []bool // by page id
	whole   bool   // also go through the buckets that have pages of their own
	err     error
}

// checkPages checks the freelist and the list of buckets and, if whole is set,
// that every page is in use or free, exactly once.
func checkPages(tx *bolt.Tx, file io.ReaderAt, whole bool) error {
	size := uint64(tx.DB().Info().PageSize)
	c := &pageCheck{file: file, size: size, claimed: make([]bool, uint64(tx.Size())/size), whole: whole}
	root := uint64(tx.Cursor().Bucket().Root())
	meta, other := c.claim(0, 1), c.claim(1, 1)
	if c.err == nil && (native.Uint64(meta[metaTxID:]) != uint64(tx.ID()) || native.Uint64(meta[metaRoot:]) != root) {
		meta = other
	}
	if c.err == nil {
		c.freelist(native.Uint64(meta[metaFreelist:]))
		c.tree(root)
	}
	for id, claimed := range c.claimed {
		c.require(claimed || !whole, uint64(id))
	}
	return c.err
}

func (c *pageCheck) require(sound bool, id uint64) bool {
	if !sound && c.err == nil {
		c.err = fmt.Errorf("%w: page %d is malformed or misplaced", ErrDamaged, id)
	}
	return c.err == nil
}

func (c *pageCheck) mark(id uint64) bool {
	if c.require(id < uint64(len(c.claimed)) && !c.claimed[id], id) {
		c.claimed[id] = true
	}
	return c.err == nil
}

// claim reads n pages, or returns nil.
func (c *pageCheck) claim(id, n uint64) []byte {
	for i := range n {
		if !c.mark(id + i) {
			return nil
		}
	}
	content := make([]byte, n*c.size)
	if _, c.err = c.file.ReadAt(content, int64(id*c.size)); c.err != nil {
		return nil
	}
	return content
}

// page reads a page with its overflow, or returns nil.
func (c *pageCheck) page(id uint64) []byte {
	page := c.claim(id, 1)
	if page == nil || !c.require(native.Uint64(page) == id, id) {
		return nil
	}
	if page = append(page, c.claim(id+1, uint64(native.Uint32(page[12:])))...); c.err != nil {
		return nil
	}
	return page
}

func (c *pageCheck) freelist(id uint64) {
	page := c.page(id)
	if page == nil || !c.require(native.Uint16(page[8:]) == freelistPage, id) {
		return
	}
	count, ids := uint64(native.Uint16(page[10:])), page[pageHeaderSize:]
	if count == countFollows {
		count, ids = native.Uint64(ids), ids[8:]
	}
	for i := uint64(0); i < count && c.require(i < uint64(len(ids)/8), id); i++ {
		c.mark(native.Uint64(ids[8*i:]))
	}
}

func (c *pageCheck) tree(id uint64) {
	if page := c.page(id); page != nil {
		c.node(page, id)
	}
}

// node checks a page of a tree, or one that is inline in a bucket's header.
func (c *pageCheck) node(page []byte, id uint64) {
	flags, count := native.Uint16(page[8:]), int(native.Uint16(page[10:]))
	c.require((flags == leafPage || (flags == branchPage && count > 0)) && pageHeaderSize+count*elementSize <= len(page), id)
	for i := 0; i < count && c.err == nil; i++ {
		element := page[pageHeaderSize+i*elementSize:]
		field := func(n int) uint64 { return uint64(native.Uint32(element[4*n:])) }
		if flags == branchPage {
			c.require(field(0)+field(1) <= uint64(len(element)), id)
			c.tree(native.Uint64(element[8:]))
			continue
		}
		start, end := field(1)+field(2), field(1)+field(2)+field(3)
		if c.require(field(0) <= bucketElement && end <= uint64(len(element)), id) && field(0) == bucketElement {
			c.bucket(element[start:end], id)
		}
	}
}

func (c *pageCheck) bucket(value []byte, id uint64) {
	if !c.require(len(value) >= bucketHeaderSize, id) {
		return
	}
	if root, inline := native.Uint64(value), value[bucketHeaderSize:]; root == 0 {
		if c.require(len(inline) >= pageHeaderSize && native.Uint16(inline[8:]) == leafPage, id) {
			c.node(inline, id)
		}
	} else if c.require(len(inline) == 0, id) && c.whole {
		c.tree(root)
	}
}

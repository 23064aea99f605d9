package boltfile

import (
	"errors"
	"io"
)

// pageSet has a bit for each page: 32 kB for a file of 1 GB.
type pageSet []uint64

func newPageSet(pages uint64) pageSet { return make(pageSet, pages/64+1) }

func (s pageSet) has(id uint64) bool { return s[id/64]&(1<<(id%64)) != 0 }
func (s pageSet) add(id uint64)      { s[id/64] |= 1 << (id % 64) }

// freelist returns the free pages, and the pages of the freelist itself.
func (v *View) freelist(id uint64) (pageSet, error) {
	const countFollows = 0xFFFF // a long list has its count in its first slot
	p, err := v.page(id, nil)
	if err != nil {
		return nil, err
	}
	count, slots := uint64(p.count()), p[headerSize:]
	if count == countFollows {
		count, slots = native.Uint64(slots), slots[8:]
	}
	if p.flags() != freelistPage || count > uint64(len(slots)/8) {
		return nil, BadPage(id)
	}
	free := newPageSet(v.Pages)
	for own := range 1 + p.overflow() {
		free.add(id + own)
	}
	for i := range count {
		next := native.Uint64(slots[8*i:])
		if next < 2 || next >= v.Pages || free.has(next) {
			return nil, BadPage(id)
		}
		free.add(next)
	}
	return free, nil
}

// CheckSkeleton makes sure that bbolt can write to the file without making damage worse: no page is in
// use twice, or both in use and free. It reads the branches and the freelist, about a hundredth of a
// large file, and says nothing about the leaves. A bucket whose first page is malformed passes the
// check, since [View.Bucket] refuses to open that bucket.
func (m *Meta) CheckSkeleton(file io.ReaderAt) (err error) {
	s := skeleton{View: m.View(file)}
	s.free, err = s.freelist(native.Uint64(m[metaFreelist:]))
	if err != nil {
		return err
	}
	s.used = newPageSet(s.Pages)
	buckets, err := s.buckets()
	if err != nil {
		return err
	}
	if err := s.tree(buckets); err != nil {
		return err
	}
	for entry, err := range buckets.Scan(nil, false) {
		if err == nil {
			err = s.bucketTree(entry.Value)
		}
		if err != nil {
			return err
		}
	}
	return s.checkOverflows()
}

type skeleton struct {
	*View
	free, used pageSet
}

// claim marks a run of pages as used. It fails if one of them is out of range, free or already used.
func (s *skeleton) claim(id, pages uint64) error {
	for ; pages > 0; id, pages = id+1, pages-1 {
		if id < 2 || id >= s.Pages || s.used.has(id) || s.free.has(id) {
			return BadPage(id)
		}
		s.used.add(id)
	}
	return nil
}

func (s *skeleton) bucketTree(header []byte) error {
	bucket, err := s.bucket(header)
	if err == nil {
		return s.tree(bucket)
	}
	if len(header) > bucketHeaderSize { // inline
		return nil
	}
	// The bucket's first page is malformed, but the header must still name the right page. A wrong page
	// could be rewritten later, and then look sound.
	if len(header) == bucketHeaderSize {
		if root, _ := s.read(native.Uint64(header), 1); root != nil && root.id() == native.Uint64(header) {
			return s.claim(root.id(), 1)
		}
	}
	return err
}

func (s *skeleton) tree(t Tree) error {
	if t.root.id() == 0 { // inline
		return nil
	}
	return s.branch(t, t.root, place{}, t.height(t.root, place{}))
}

// height is how far a node is above the leaves, which are all at one depth. It
// is 1 for a branch with no sound child.
func (t Tree) height(n node, at place) int {
	if n.leaf {
		return 0
	}
	for i := range n.count() {
		if child, err := t.view.node(n.child(i), n.placeOf(i, at), t.ofBuckets); err == nil {
			return 1 + t.height(child, n.placeOf(i, at))
		}
	}
	return 1
}

func (s *skeleton) branch(t Tree, n node, at place, height int) error {
	err := s.claim(n.id(), 1+n.overflow())
	if n.leaf != (height == 0) {
		return BadPage(n.id())
	}
	for i := 0; err == nil && !n.leaf && i < n.count(); i++ {
		if height == 1 {
			if err := s.claim(n.child(i), 1); err != nil {
				return BadPage(n.id())
			}
			continue
		}
		var child node
		child, err = s.node(n.child(i), n.placeOf(i, at), t.ofBuckets)
		if err == nil {
			err = s.branch(t, child, n.placeOf(i, at), height-1)
		}
	}
	return err
}

// checkOverflows makes sure that no leaf's overflow runs into free pages. A leaf's length is written
// only in the leaf, so this reads the leaf before each run of free pages.
func (s *skeleton) checkOverflows() error {
	var last uint64
	for id := range s.Pages {
		if s.used.has(id) {
			last = id
		} else if s.free.has(id) && last != 0 {
			var header [headerSize]byte
			if _, err := s.File.ReadAt(header[:], int64(last*s.PageSize)); err == nil && last+page(header[:]).overflow() >= id {
				if _, err := s.node(last, place{}, false); !errors.As(err, new(BadPage)) {
					return BadPage(id)
				}
			}
			last = 0
		}
	}
	return nil
}

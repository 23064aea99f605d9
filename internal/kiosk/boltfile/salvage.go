package boltfile

import (
	"io"
	"iter"
	"os"
)

// Found is an entry that Salvage came upon.
type Found struct {
	Entry
	// Bucket is empty for an entry from a damaged or unreachable page. Such an entry may be nonsense, so
	// the caller needs a checksum of its own.
	Bucket string
	// Stale says that the freelist is lost too. The entry may then be an old version, whose newest version
	// is gone.
	Stale bool
}

// Salvage yields every entry that can be reached from the commit m, which may be zero. If some pages
// could not be reached, it then yields whatever lies in the pages that are neither reached nor free.
// An entry may come more than once.
func Salvage(file io.ReaderAt, size int64, m Meta) iter.Seq[Found] {
	return func(yield func(Found) bool) {
		s := &salvage{View: &View{File: file, PageSize: uint64(os.Getpagesize())}, yield: yield}
		if m.valid() {
			s.View = m.View(file)
		}
		if pages := uint64(size) / s.PageSize; !m.valid() || pages < s.Pages {
			s.Pages = pages
		}
		s.reached = newPageSet(s.Pages)
		free, err := s.freelist(native.Uint64(m[metaFreelist:]))
		buckets, rootErr := s.buckets()
		s.broken = rootErr != nil
		if !s.broken {
			s.walk(buckets, buckets.root, place{}, s.bucketEntry)
		}
		// A page that is both reached and free may be an old version of the right one.
		for i := range free {
			s.broken = s.broken || free[i]&s.reached[i] != 0
		}
		stale := err != nil
		for id := uint64(2); s.broken && !s.stopped && id < s.Pages; id++ {
			if !s.reached.has(id) && (stale || !free.has(id)) {
				s.pick(id, stale)
			}
		}
	}
}

type salvage struct {
	*View
	yield           func(Found) bool
	reached         pageSet
	broken, stopped bool
}

func (s *salvage) emit(found Found) { s.stopped = s.stopped || !s.yield(found) }

func (s *salvage) walk(t Tree, n node, at place, use func(Entry)) {
	if id := n.id(); id != 0 && !t.ofBuckets { // the list of buckets stays unmarked, so that pick searches it for the small buckets inside it
		s.broken = s.broken || s.reached.has(id)
		for own := range 1 + n.overflow() {
			s.reached.add(id + own)
		}
	}
	for i := 0; i < n.count() && !s.stopped; i++ {
		if n.leaf {
			use(Entry{n.key(i), n.value(i)})
		} else if child, err := s.node(n.child(i), n.placeOf(i, at), t.ofBuckets); err != nil {
			s.broken = true
		} else {
			s.walk(t, child, n.placeOf(i, at), use)
		}
	}
}

func (s *salvage) bucketEntry(header Entry) {
	bucket, err := s.bucket(header.Value)
	if err != nil {
		s.broken = true
		return
	}
	name := string(header.Key)
	s.walk(bucket, bucket.root, place{}, func(entry Entry) { s.emit(Found{Entry: entry, Bucket: name}) })
}

package boltfile

import (
	"bytes"
	"errors"
	"iter"
	"sort"
)

// ErrNoBucket says that the file has no bucket of that name.
var ErrNoBucket = errors.New("no such bucket")

// Entry is a key with its value. Neither may be changed.
type Entry struct{ Key, Value []byte }

// Tree is a bucket that holds no buckets, or the list of buckets.
type Tree struct {
	Sequence uint64 // bbolt's sequence number, which no checksum covers

	view      *View
	root      node
	ofBuckets bool
}

func (v *View) buckets() (Tree, error) {
	root, err := v.node(v.Root, place{}, true)
	return Tree{view: v, root: root, ofBuckets: true}, err
}

// Bucket finds a bucket.
func (v *View) Bucket(name string) (Tree, error) {
	buckets, err := v.buckets()
	if err != nil {
		return Tree{}, err
	}
	header, err := buckets.Get([]byte(name))
	if err != nil {
		return Tree{}, err
	}
	if header == nil {
		return Tree{}, ErrNoBucket
	}
	return v.bucket(header)
}

func (v *View) bucket(header []byte) (t Tree, err error) {
	if len(header) < bucketHeaderSize {
		return t, BadPage(v.Root)
	}
	t = Tree{view: v, Sequence: native.Uint64(header[8:])}
	root, inline := native.Uint64(header), page(header[bucketHeaderSize:])
	if root != 0 && len(inline) == 0 {
		t.root, err = v.node(root, place{}, false)
		return t, err
	}
	var sound bool
	t.root, sound = parse(inline, 0, false)
	if root != 0 || !sound || !t.root.leaf || inline.id() != 0 {
		return t, BadPage(v.Root)
	}
	return t, nil
}

// Scan yields the entries from a key on, forward or backward. With a nil key it yields them all. For a
// page that cannot be used it yields a [BadPage], and goes on.
func (t Tree) Scan(from []byte, backward bool) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) { t.scan(t.root, place{}, from, backward, yield) }
}

// Skim returns a copy of the tree for one long scan. The copy reuses its page buffers, so it allocates
// almost nothing, and each entry is valid only until the next is read.
func (t Tree) Skim() Tree {
	t.view = &View{File: t.view.File, PageSize: t.view.PageSize, Pages: t.view.Pages, Root: t.view.Root, skims: true}
	return t
}

// floor is the last element whose key is at most key, or -1.
func (n node) floor(key []byte) int {
	return sort.Search(n.count(), func(i int) bool { return bytes.Compare(n.key(i), key) > 0 }) - 1
}

func (t Tree) scan(n node, at place, from []byte, backward bool, yield func(Entry, error) bool) bool {
	i, step := n.floor(from), 1
	switch {
	case backward && from == nil:
		i, step = n.count()-1, -1
	case backward:
		step = -1
	case i < 0 || (n.leaf && !bytes.Equal(n.key(i), from)):
		i++
	}
	for ; i >= 0 && i < n.count(); i += step {
		var more bool
		if n.leaf {
			more = yield(Entry{n.key(i), n.value(i)}, nil)
		} else if child, err := t.view.node(n.child(i), n.placeOf(i, at), t.ofBuckets); err != nil {
			more = yield(Entry{}, err)
		} else {
			more = t.scan(child, n.placeOf(i, at), from, backward, yield)
		}
		if !more {
			return false
		}
	}
	return true
}

// Get returns nil if the key is absent. Without an error, bbolt can safely get or put that key.
func (t Tree) Get(key []byte) ([]byte, error) {
	for entry, err := range t.Scan(key, false) {
		if err != nil || !bytes.Equal(entry.Key, key) {
			return nil, err
		}
		return entry.Value, nil
	}
	return nil, nil
}

// CheckAround checks the pages that bbolt may merge after deleting a key: those
// on the way to it, and their neighbours.
func (t Tree) CheckAround(key []byte) error {
	for n, at := t.root, (place{}); !n.leaf; {
		parent, parentAt, way := n, at, max(0, n.floor(key))
		for i := max(0, way-1); i < min(way+2, parent.count()); i++ {
			child, err := t.view.node(parent.child(i), parent.placeOf(i, parentAt), t.ofBuckets)
			if err != nil {
				return err
			}
			if i == way {
				n, at = child, parent.placeOf(i, parentAt)
			}
		}
	}
	return nil
}

package boltfile

import (
	"bytes"
	"errors"
	"hash/fnv"
	"io"
)

// Meta is the start of a meta page, one of a file's first two pages. Commits write to the two in turn,
// and a commit counts once its meta page is written.
type Meta [80]byte

// Where a Meta keeps its fields, after the page's header.
const (
	metaMagic, metaPageSize, metaRoot, metaFreelist, metaPages, metaCommit, metaChecksum = 16, 24, 32, 48, 56, 64, 72

	magic, metaPage          = 0xED0CDAED, 0x04
	minPageSize, maxPageSize = 1 << 10, 1 << 16
)

// ErrNoMeta says that neither meta page can be read.
var ErrNoMeta = errors.New("its first two pages are malformed")

// Commit is the number of the commit.
func (m *Meta) Commit() uint64 { return native.Uint64(m[metaCommit:]) }

// Size is how many bytes of the file the commit uses.
func (m *Meta) Size() int64 { return int64(native.Uint64(m[metaPages:]) * m.pageSize()) }

func (m *Meta) pageSize() uint64 { return uint64(native.Uint32(m[metaPageSize:])) }

func (m *Meta) checksum() uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write(m[metaMagic:metaChecksum]) // never fails
	return hash.Sum64()
}

func (m *Meta) valid() bool {
	return native.Uint32(m[metaMagic:]) == magic && native.Uint64(m[metaChecksum:]) == m.checksum() &&
		m.pageSize() >= minPageSize && m.pageSize() <= maxPageSize
}

// MetaOf reads the meta page that a commit was written to, without checking it. Bytes that cannot be
// read are zero.
func MetaOf(file io.ReaderAt, pageSize, commit uint64) (m Meta) {
	_, _ = file.ReadAt(m[:], int64(commit%2*pageSize))
	return m
}

// Newest finds the last commit. If that commit's meta page is damaged, bbolt would silently go back to
// the commit before, although the other pages are whole. Newest recovers the page instead, by undoing
// one flipped bit or from the spare copy. The caller must then [Meta.Write] it before bbolt opens the
// file.
func Newest(file io.ReaderAt, spare Meta) (m Meta, recovered bool, err error) {
	m = MetaOf(file, 0, 0)
	for size := uint64(minPageSize); !m.valid(); size *= 2 {
		if size > maxPageSize {
			return Meta{}, false, ErrNoMeta
		}
		m = MetaOf(file, size, 1)
	}
	other := MetaOf(file, m.pageSize(), m.Commit()+1)
	follows := func(next *Meta) bool { return next.valid() && next.Commit() == m.Commit()+1 }
	if other.valid() {
		if other.Commit() > m.Commit() {
			m = other
		}
		return m, false, nil
	}
	for bit := 8 * metaMagic; bit < 8*len(other); bit++ {
		mended := other
		mended[bit/8] ^= 1 << (bit % 8)
		if follows(&mended) {
			return mended, true, nil
		}
	}
	if follows(&spare) {
		return spare, true, nil
	}
	return m, false, nil
}

// Write writes the meta page to its place in the file.
func (m *Meta) Write(file io.WriterAt) error {
	_, err := file.WriteAt(m[:], int64(m.Commit()%2*m.pageSize()))
	return err
}

// Renumber gives the last commit of a closed file a higher number, so that the file can continue the
// numbering of a file that it replaces. It writes both meta pages.
func (m *Meta) Renumber(file io.WriterAt, commit uint64) error {
	for _, number := range []uint64{commit - 1, commit} {
		native.PutUint64(m[:], number%2)
		native.PutUint16(m[8:], metaPage)
		native.PutUint64(m[metaCommit:], number)
		native.PutUint64(m[metaChecksum:], m.checksum())
		if err := m.Write(file); err != nil {
			return err
		}
	}
	return nil
}

// View reads the file as of this commit.
func (m *Meta) View(file io.ReaderAt) *View {
	return &View{File: file, PageSize: m.pageSize(), Pages: native.Uint64(m[metaPages:]), Root: native.Uint64(m[metaRoot:])}
}

// Copy writes the file as of this commit to w, with this meta page as both meta pages.
func (m *Meta) Copy(w io.Writer, file io.ReaderAt) error {
	head, copied := make(headPages, 2*m.pageSize()), *m
	if err := copied.Renumber(head, max(1, m.Commit())); err != nil {
		return err
	}
	_, err := io.Copy(w, io.MultiReader(bytes.NewReader(head), io.NewSectionReader(file, int64(len(head)), m.Size()-int64(len(head)))))
	return err
}

type headPages []byte

func (h headPages) WriteAt(p []byte, at int64) (int, error) { return copy(h[at:], p), nil }

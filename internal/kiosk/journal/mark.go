package journal

import (
	"os"
	"slices"

	"fancash-kiosk/internal/kiosk/boltfile"
)

// mark is a small file beside the journal that holds the number of its last
// commit, and a copy of that commit's meta page. A journal that is behind its
// mark has been swapped for an older copy, and a mark without a journal shows
// that one was lost.
//
// The mark is written after each commit and never synced. A power cut can therefore only leave the
// mark older than the journal, which raises no false alarm.
type mark struct{ file *os.File }

// readMark gives zeros for what is missing or damaged. In format 1 a mark ends after the checksum.
func readMark(path string) (commit uint64, meta boltfile.Meta) {
	const metaAt = numberSize + checksumSize
	content, _ := os.ReadFile(path)
	if len(content) < metaAt {
		return 0, meta
	}
	copy(meta[:], content[metaAt:])
	if _, sound := metaBucket.body(content[:numberSize], content[numberSize:metaAt]); sound {
		commit = numberOf(content[:numberSize])
	}
	return commit, meta
}

func (m *mark) write(commit uint64, meta boltfile.Meta) {
	number := numberKey(commit)
	_, _ = m.file.WriteAt(slices.Concat(number, metaBucket.record(number, nil), meta[:]), 0)
}

func (m *mark) close() error {
	if m == nil {
		return nil
	}
	return m.file.Close()
}

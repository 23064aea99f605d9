package store

import (
	"encoding/binary"
	"io"
	"os"
)

// mark is a small file beside the journal that holds the id of its last commit.
// A journal that is behind its mark has been swapped for an older copy, and a
// mark without a journal shows that one was lost.
//
// It is written after each commit and never synced. A power cut can therefore
// only leave it behind, which raises no false alarm.
type mark struct{ file *os.File }

func openMark(path string) (m *mark, lastCommit int, err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, 0, err
	}
	var content [8 + checksumSize]byte
	if _, err := io.ReadFull(file, content[:]); err == nil && binary.BigEndian.Uint32(content[8:]) == checksum(content[:8], nil) {
		lastCommit = int(binary.BigEndian.Uint64(content[:]))
	}
	return &mark{file}, lastCommit, nil
}

func (m *mark) set(commit int) {
	if m != nil {
		id := seqKey(uint64(commit))
		_, _ = m.file.WriteAt(binary.BigEndian.AppendUint32(id, checksum(id, nil)), 0)
	}
}

func (m *mark) close() error {
	if m == nil {
		return nil
	}
	return m.file.Close()
}

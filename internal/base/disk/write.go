// Package disk writes files so that a power cut leaves the old one or the
// new one, never a part.
package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteFile replaces the file at path.
func WriteFile(path string, data []byte, mode fs.FileMode) error {
	return install(path, mode, os.Rename, func(f *os.File) error {
		_, err := f.Write(data)
		return err
	})
}

// WriteFileForGroup is [WriteFile] for a file of another group. The file has its
// group before it gets its name, so the group's processes can read it at every moment.
func WriteFileForGroup(path string, data []byte, mode fs.FileMode, gid int) error {
	return install(path, mode, os.Rename, func(f *os.File) error {
		if err := f.Chown(-1, gid); err != nil {
			return err
		}
		_, err := f.Write(data)
		return err
	})
}

// Create makes a new file from what fill puts in an empty temporary one. It
// fails with [fs.ErrExist] rather than replace a file.
func Create(path string, mode fs.FileMode, fill func(f *os.File) error) error {
	return install(path, mode, linkNew, fill)
}

// linkNew falls back to a rename on file systems without hard links, such as
// the FAT of a USB stick that takes a backup.
func linkNew(from, to string) error {
	err := os.Link(from, to)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	if _, err := os.Lstat(to); err == nil {
		return fs.ErrExist
	}
	return os.Rename(from, to)
}

func install(path string, mode fs.FileMode, place func(from, to string) error, fill func(*os.File) error) error {
	temp, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	defer temp.Close()
	if err := temp.Chmod(mode); err != nil && mode != 0o600 { // CreateTemp already gave it 0600
		return err
	}
	if err := fill(temp); err != nil {
		return err
	}
	if err := temp.Sync(); err != nil {
		return err
	}
	return put(temp.Name(), path, place)
}

// MoveNew is [Create] for a file that is complete and synced, on the same file system.
func MoveNew(from, path string) error { return put(from, path, linkNew) }

func put(from, path string, place func(from, to string) error) error {
	if err := place(from, path); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Sync()
}

package disk

import (
	"os"
	"path/filepath"
	"syscall"
)

// WritePrivate replaces a file that only its folder's owner may read, and makes the folder if it is missing.
// If root calls it, the file still belongs to that owner, so that a daemon can read what a command has written.
func WritePrivate(path string, data []byte) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	folder, err := os.Stat(dir)
	if err != nil {
		return err
	}
	return install(path, 0o600, os.Rename, func(f *os.File) error {
		if owner, ok := folder.Sys().(*syscall.Stat_t); ok && os.Geteuid() == 0 {
			if err := f.Chown(int(owner.Uid), int(owner.Gid)); err != nil {
				return err
			}
		}
		_, err := f.Write(data)
		return err
	})
}

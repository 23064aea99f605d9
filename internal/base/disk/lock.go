package disk

import (
	"fmt"
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// LockFolder waits until no other process has the folder's lock, and keeps it until Close.
func LockFolder(path string) (io.Closer, error) {
	dir, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if err := unix.Flock(int(dir.Fd()), unix.LOCK_EX); err != nil {
		_ = dir.Close()
		return nil, fmt.Errorf("lock %s: %w", path, err)
	}
	return dir, nil
}

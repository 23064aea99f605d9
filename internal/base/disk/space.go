package disk

import "syscall"

// FreeSpace returns the bytes left on the disk that holds dir.
func FreeSpace(dir string) (uint64, error) {
	var stat syscall.Statfs_t
	err := syscall.Statfs(dir, &stat)
	return stat.Bavail * uint64(stat.Bsize), err
}

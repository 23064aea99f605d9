package inmemory

import (
	"os"
	"testing"
)

// Dir is like t.TempDir, but in memory if the machine has /dev/shm. A sync there costs nothing.
func Dir(t testing.TB) string {
	dir, err := os.MkdirTemp("/dev/shm", "fancash-test-") //nolint:usetesting // t.TempDir is on disk
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

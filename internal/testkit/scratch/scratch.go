// Package scratch gives tests a folder in which a sync costs nothing.
package scratch

import (
	"os"
	"testing"
)

// InMemory is t.TempDir, in memory where the machine has such a place.
func InMemory(t testing.TB) string {
	dir, err := os.MkdirTemp("/dev/shm", "fancash-test-") //nolint:usetesting // t.TempDir is on disk
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

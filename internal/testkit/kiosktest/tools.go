package kiosktest

import (
	"fmt"
	"os"
	"testing"
)

// SkipForMissingTool skips a test that lacks a tool, and says so. In CI it fails the test instead.
func SkipForMissingTool(t testing.TB, err error) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(err)
	}
	fmt.Fprintf(os.Stderr, "SKIPPED %s: %v\n", t.Name(), err)
	t.Skip(err)
}

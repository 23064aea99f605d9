package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestNoGeneratedFileIsStale(t *testing.T) {
	const root = "../.."
	for _, out := range outputs {
		want, err := out.content(root)
		if err != nil {
			t.Fatal(err)
		}
		got, err := os.ReadFile(filepath.Join(root, out.path))
		if err != nil || string(got) != want {
			t.Errorf("%s is stale or missing. Run make generate, and commit the result.", out.path)
		}
	}
}

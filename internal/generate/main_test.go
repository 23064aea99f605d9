package main

import (
	"os"
	"testing"
)

func TestNoGeneratedFileIsStale(t *testing.T) {
	t.Chdir("../..")
	for _, out := range outputs {
		want, err := out.content()
		if err != nil {
			t.Fatal(err)
		}
		got, err := os.ReadFile(out.path)
		if err != nil || string(got) != want {
			t.Errorf("%s is stale or missing. Run make generate, and commit the result.", out.path)
		}
	}
}

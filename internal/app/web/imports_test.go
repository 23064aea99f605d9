package web

import (
	"os/exec"
	"strings"
	"testing"
)

func TestWhatServesAnyBooksKnowsNoLane(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", "./office", "./manager", "../desk").Output()
	if err != nil || !strings.Contains(string(out), "app/books") {
		t.Fatal(err, string(out))
	}
	for path := range strings.FieldsSeq(string(out)) {
		for _, barred := range []string{"fancash-kiosk/scanner", "fancash-kiosk/redeem", "fancash-kiosk/internal/disk/journal", "go.etcd.io/bbolt"} {
			if path == barred {
				t.Errorf("they import %s", path)
			}
		}
	}
}

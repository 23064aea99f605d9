package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestALaneLinksNoSQL(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(out), "fancash-kiosk/internal/uplink") {
		t.Fatalf("go list does not name the uplink: %v", err)
	}
	// database/sql/driver is only the interfaces, which uuid implements.
	if found := regexp.MustCompile(`(?m)^(database/sql|modernc.org/.*|github.com/(jackc|pressly)/.*|fancash-kiosk/internal/hub/.*)$`).FindAll(out, 5); found != nil {
		t.Fatalf("a lane links %s", found)
	}
}

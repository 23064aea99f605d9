package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestALaneLinksNoSQL(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil || !strings.Contains(string(out), "fancash-kiosk/internal/app/uplink") {
		t.Fatalf("go list does not name the uplink: %v", err)
	}
	// The standard library's database/sql comes with Prometheus' collectors, and has no engine.
	if found := regexp.MustCompile(`(?m)^(modernc.org/.*|github.com/(jackc|pressly)/.*|fancash-kiosk/internal/hub/.*)$`).FindAll(out, 5); found != nil {
		t.Fatalf("a lane links %s", found)
	}
}

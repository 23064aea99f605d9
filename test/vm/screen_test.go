// Package vm tests the installed system: run.sh in a guest, and here what the guest is too small for.
package vm

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestScreenStartsOnAProfileThatAnotherMachineLocked(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	if _, err := exec.LookPath("chromium"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("needs chromium")
	}
	state := t.TempDir()
	profile := filepath.Join(state, "fancash-screen", ".config", "chromium")
	if err := os.MkdirAll(profile, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink("the-image-it-was-cloned-from-1234", filepath.Join(profile, "SingletonLock")); err != nil {
		t.Fatal(err)
	}
	starts := func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		args := []string{"--headless", "--user-data-dir=" + profile, "--noerrdialogs", "--no-first-run", "--disable-gpu",
			"--disable-background-networking", "--disable-component-update", "--disable-sync", "--dump-dom", "data:text/html,started"}
		if os.Geteuid() == 0 {
			args = append(args, "--no-sandbox")
		}
		page, _ := exec.CommandContext(ctx, "chromium", args...).Output()
		return strings.Contains(string(page), "started")
	}
	if starts() {
		t.Fatal("the lock does not stop this browser, so the test shows nothing")
	}

	unit, err := os.ReadFile("../../systemd/fancash-kiosk-screen.service")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range regexp.MustCompile(`(?m)^ExecStartPre=-?(.*)`).FindAllStringSubmatch(string(unit), -1) {
		words := strings.Fields(strings.ReplaceAll(line[1], "%S", state))
		if out, err := exec.Command(words[0], words[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
	}
	if !starts() {
		t.Error("the browser still exits")
	}
}

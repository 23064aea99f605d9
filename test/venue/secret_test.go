package venue_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestOnlyAJoinedLaneIsSetUpWithoutAClientSecret(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h, k := setUp(t, fanatics, "").start(), newLane(t, fanatics, "12")
	secret := filepath.Join(k.Dir, "client-secret")
	setup := func(exitCode int, words string) {
		t.Helper()
		result := k.Command("setup", "--no-input", "--site-name", "Harbor Park")
		if result.ExitCode != exitCode || !strings.Contains(result.Stdout+result.Stderr, words) {
			t.Fatalf("setup: %+v, want exit code %d and %q", result, exitCode, words)
		}
	}
	kt.Must(t, os.Truncate(secret, 0))
	setup(1, "--client-secret-file is missing")

	lines := strings.Fields(h.says("fancash-kiosk join", "invite"))
	k.Join(lines[len(lines)-1])
	setup(0, "Wrote "+k.ConfigPath)
	if result := k.Command("certify", "--yes"); !strings.Contains(result.Stderr, "this lane holds none") {
		t.Errorf("certify: %+v", result)
	}

	kt.Must(t, os.Remove(secret))
	setup(0, "through the hub")
	if info, err := os.Stat(secret); err != nil || info.Size() != 0 || info.Mode().Perm() != 0o600 {
		t.Errorf("systemd needs an empty, private file; got %v, %v", info, err)
	}
	if out := k.Command("doctor").Stdout; !strings.Contains(out, "holds no client secret") || strings.Contains(out, "the client secret,") {
		t.Errorf("doctor is wrong about the client secret:\n%s", out)
	}
}

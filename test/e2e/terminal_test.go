package e2e

import (
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"fancash-kiosk/config"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestAtATerminalSetupSuggestsThatTheDayStartsAtFour(t *testing.T) {
	k := newKiosk(t)
	dayStart := func() time.Duration {
		cfg, err := config.Load(k.ConfigPath)
		kt.Must(t, err)
		return cfg.Site.DayStartsAt
	}
	expectExit(t, k.Command("setup", "--no-input"), 0, "--day-starts-at 04:00")
	expectExit(t, k.Command("setup", "--day-starts-at", "24:00"), 1, `like "04:00"`)
	if dayStart() != 0 {
		t.Fatalf("without being asked, setup made the day start at %v", dayStart())
	}

	keyboard, terminal, err := pty.Open()
	kt.Must(t, err)
	defer keyboard.Close()
	defer terminal.Close()
	_, err = keyboard.WriteString(strings.Repeat("\n", 40))
	kt.Must(t, err)
	setup := exec.CommandContext(t.Context(), kt.Binary, "setup", "--config", k.ConfigPath)
	setup.Stdin = terminal
	if out, err := setup.CombinedOutput(); err != nil || dayStart() != 4*time.Hour {
		t.Errorf("the day starts at %v after %v:\n%s", dayStart(), err, out)
	}
}

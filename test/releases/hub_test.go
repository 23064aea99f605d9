package releases

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/hubtest"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// addHub adds what a hub offers. Its routes are marked "hub", since a lane has some of the same.
func (f *facts) addHub(t *testing.T) {
	dir := t.TempDir()
	h := hubtest.Start(t, database.Options{Dir: dir}, nil)
	kt.Must(t, h.Join("1").Send(hubtest.Captured(time.Now(), 5*sale.Dollar)))

	var served facts
	served.addServer(t, h.Get, "/manager", "/openapi.yaml", "/lane.yaml")
	for _, fact := range served {
		*f = append(*f, "hub "+fact)
	}

	run := hubCommands(t, dir)
	f.addManual(t, run("manual", "--json"))
	for _, command := range []string{"status", "lanes", "log", "report"} {
		f.addOutput(t, "fancash-hub "+command, run(command, "--json"))
	}
}

// hubCommands returns a function that runs a command of fancash-hub against the hub in stateDir.
func hubCommands(t *testing.T, stateDir string) func(args ...string) string {
	binary, configPath := kt.HubBinary(t), filepath.Join(t.TempDir(), "config.toml")
	config := regexp.MustCompile(`(?m)^(state_dir|database) = .*$`).ReplaceAllString(read(t, filepath.Join("testdata", hubConfigFile)), "")
	kt.Must(t, os.WriteFile(configPath, fmt.Appendf(nil, "state_dir = %q\n%s", stateDir, config), 0o600))
	return func(args ...string) string {
		command := exec.Command(binary, append(args, "--config", configPath)...)
		command.Stderr = os.Stderr
		out, err := command.Output()
		kt.Must(t, err)
		return string(out)
	}
}

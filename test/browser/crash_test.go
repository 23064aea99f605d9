package browser

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/testkit/kiosktest"
)

// unitCommand is what the screen's unit runs inside its compositor, without the page's address.
func unitCommand(t *testing.T) []string {
	t.Helper()
	unit, err := os.ReadFile("../../systemd/fancash-kiosk-screen.service")
	kiosktest.Must(t, err)
	line := regexp.MustCompile(`(?s)\nExecStart=/usr/bin/cage -s -- (.*?) \$\{SCREEN_URL\}`).FindSubmatch(unit)
	if line == nil {
		t.Fatal("the unit's ExecStart has another form")
	}
	return strings.Fields(strings.ReplaceAll(string(line[1]), "\\\n", " "))
}

// renderersUnder lists the renderer processes that descend from a process.
func renderersUnder(pid string) (renderers []int) {
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list) // the thread may have ended
		for child := range strings.FieldsSeq(string(children)) {
			command, _ := os.ReadFile("/proc/" + child + "/cmdline")
			if number, err := strconv.Atoi(child); err == nil && strings.Contains(string(command), "--type=renderer") {
				renderers = append(renderers, number)
			}
			renderers = append(renderers, renderersUnder(child)...)
		}
	}
	return renderers
}

func TestUnderTheScreensUnitAPageReturnsAfterEachCrash(t *testing.T) {
	needBrowser(t)
	command := unitCommand(t)
	equal(t, "the unit prints without a dialog", slices.Contains(command, "--kiosk-printing"), true)

	// The page loads its picture only once a renderer runs it.
	rendered := make(chan string, 10)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		if r.URL.Path == "/picture" {
			rendered <- r.UserAgent()
		}
		fmt.Fprint(w, `<!doctype html><img src="/picture">`)
	}))
	defer server.Close()

	chromiumPath, err := findChromium()
	kiosktest.Must(t, err)
	command[slices.Index(command, "/usr/bin/chromium")] = chromiumPath
	command = slices.DeleteFunc(command, func(word string) bool { return word == "--ozone-platform=wayland" })
	profile, err := os.MkdirTemp("", "screen-profile") //nolint:usetesting // the browser's child processes may still write here, which would fail t.TempDir
	kiosktest.Must(t, err)
	defer os.RemoveAll(profile)
	command = append(command, "--headless", "--no-sandbox", "--disable-gpu", "--disable-component-update",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--user-data-dir="+profile, server.URL)
	screen := exec.Command(kiosktest.Binary, command[1:]...)
	screen.Env = append(os.Environ(), "CUPS_SERVER="+filepath.Join(profile, "no-cups"), "HOME="+profile)
	kiosktest.Must(t, screen.Start())
	defer func() {
		kiosktest.Must(t, screen.Process.Signal(syscall.SIGTERM))
		kiosktest.Must(t, screen.Wait())
	}()

	for crashes := range 3 {
		select {
		case agent := <-rendered:
			equal(t, "the page is told that there is no printer", strings.Contains(agent, "(no printer)"), true)
		case <-time.After(2 * kiosktest.Patience):
			t.Fatalf("no page after %d crashes", crashes)
		}
		for _, pid := range renderersUnder(strconv.Itoa(screen.Process.Pid)) {
			_ = syscall.Kill(pid, syscall.SIGKILL) // a spare one may have ended
		}
	}
}

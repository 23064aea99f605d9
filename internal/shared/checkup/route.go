package checkup

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/program"
)

// routeVariables decide which way a call to Fanatics goes, and whom it trusts.
var routeVariables = []string{
	"HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy", "NO_PROXY", "no_proxy", "SSL_CERT_FILE", "SSL_CERT_DIR",
}

// UseDaemonsRoute gives this process the daemon's proxy and trusted authorities, in place of its
// own. It takes them from the running daemon, or else from the unit that runs this config. It
// returns where they came from, or "" if there is neither.
//
// Call it before any request, because net/http reads the environment only once.
func UseDaemonsRoute(name program.Name, configPath, stateDir string) (source string) {
	source = "the running daemon"
	variables, found := daemonsEnvironment(stateDir)
	if !found {
		source = string(name) + ".service"
		variables, found = unitsEnvironment(name, configPath)
	}
	if !found {
		return ""
	}
	for _, key := range routeVariables {
		_ = os.Unsetenv(key) // these calls fail only for a malformed name
		if value := variables[key]; value != "" {
			_ = os.Setenv(key, value)
		}
	}
	return source
}

func (e *Exam) useDaemonsRoute() {
	own := httpsProxy()
	source := UseDaemonsRoute(e.Program, e.ConfigPath, e.Config.StateDir)
	switch daemons := httpsProxy(); {
	case source != "" && daemons != "":
		e.Say("proxy", OK, "%s has the proxy %s, so these checks have it too", source, proxyHost(daemons))
	case source != "" && own != "":
		e.Say("proxy", OK, "%s has no proxy, so these checks leave out this shell's", source)
	}
}

func httpsProxy() string { return cmp.Or(os.Getenv("HTTPS_PROXY"), os.Getenv("https_proxy")) }

// proxyHost leaves out the user name and the password.
func proxyHost(address string) string {
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	u, err := url.Parse(address)
	if err != nil {
		return "(a malformed address)"
	}
	return u.Host
}

// environment holds variables by their names.
type environment map[string]string

// add takes assignments such as "NAME=value". A later one replaces an earlier one.
func (e environment) add(assignments ...string) {
	for _, assignment := range assignments {
		if key, value, ok := strings.Cut(assignment, "="); ok {
			e[strings.TrimSpace(key)] = value
		}
	}
}

// addLines takes the lines of an environment file.
func (e environment) addLines(text string) {
	for line := range strings.Lines(text) {
		if key, value, ok := strings.Cut(line, "="); ok {
			e[strings.TrimSpace(key)] = unquote(strings.TrimSpace(value))
		}
	}
}

func daemonsEnvironment(stateDir string) (environment, bool) {
	pid, err := control.DaemonPID(stateDir)
	if err != nil {
		return nil, false
	}
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))
	variables := environment{}
	variables.add(strings.Split(string(text), "\x00")...)
	return variables, err == nil
}

// unitsEnvironment works out what systemd would give the daemon: the manager's variables, then
// Environment=, and then each EnvironmentFile=.
func unitsEnvironment(name program.Name, configPath string) (environment, bool) {
	properties := map[string][]string{}
	for line := range strings.Lines(systemctl("show", "--property=LoadState,ExecStart,Environment,EnvironmentFiles", string(name)+".service")) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		properties[key] = append(properties[key], value)
	}
	property := func(key string) string { return strings.Join(properties[key], " ") }
	runsThisConfig := configPath == name.ConfigPath() || strings.Contains(property("ExecStart"), configPath)
	if property("LoadState") != "loaded" || !runsThisConfig {
		return nil, false
	}
	variables := environment{}
	variables.addLines(systemctl("show-environment"))
	for _, word := range shellWord.FindAllString(property("Environment"), -1) {
		variables.add(unquote(word))
	}
	for _, entry := range properties["EnvironmentFiles"] {
		pattern, _, _ := strings.Cut(entry, " (ignore_errors=")
		files, _ := filepath.Glob(pattern) // systemd too finds no file for a malformed pattern
		for _, file := range files {
			text, _ := os.ReadFile(file) // root can read it, and anyone else fails the check of the secrets
			variables.addLines(string(text))
		}
	}
	return variables, true
}

// systemctl returns what the command prints, which is nothing on a machine without systemd.
func systemctl(args ...string) string {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	output, _ := exec.CommandContext(ctx, "systemctl", args...).Output()
	return string(output)
}

var (
	shellWord  = regexp.MustCompile(`(?:"(?:[^"\\]|\\.)*"|\S)+`)
	quotedText = regexp.MustCompile(`^(?:"(.*)"|\$?'(.*)')$`)
	escape     = regexp.MustCompile(`\\(.)`)
)

// unquote undoes the quoting of systemd's files and of systemctl's output.
func unquote(text string) string {
	return escape.ReplaceAllString(quotedText.ReplaceAllString(text, "$1$2"), "$1")
}

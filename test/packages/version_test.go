// Package packages tests what goes into the .deb. lintian and test/vm try the package itself.
package packages

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAptPutsEachLaterBuildHigher(t *testing.T) {
	for _, tool := range []string{"git", "dpkg"} {
		if _, err := exec.LookPath(tool); err != nil && os.Getenv("CI") != "true" {
			t.Skip(err)
		}
	}
	script, err := filepath.Abs("../../systemd/version.sh")
	if err != nil {
		t.Fatal(err)
	}
	clone, date := t.TempDir(), "2026-03-31T12:00:00Z"
	run := func(name string, args ...string) string {
		t.Helper()
		command := exec.Command(name, args...)
		command.Dir = clone
		command.Env = []string{"PATH=" + os.Getenv("PATH"), "GIT_CONFIG_NOSYSTEM=1", "GIT_COMMITTER_DATE=" + date,
			"GIT_AUTHOR_NAME=test", "GIT_COMMITTER_NAME=test", "EMAIL=test@example.invalid"}
		out, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%s %v: %v %s", name, args, err, out)
		}
		return strings.TrimSpace(string(out))
	}
	last := "0.0.0+ffffffffffff+dirty"
	rises := func() {
		t.Helper()
		version := run(script)
		run("dpkg", "--compare-versions", version, "gt", last)
		if again := run(script, version); again != version {
			t.Errorf("%s is respelled as %s", version, again)
		}
		last = version
	}
	commit := func() { run("git", "commit", "-q", "--allow-empty", "-am", "change") }

	rises() // with no history at all
	for _, hash := range []string{"fd8477a", "9999999", "0000000", "dev"} {
		run("dpkg", "--compare-versions", last, "gt", "0.0.0+"+hash)
	}
	run("git", "init", "-q")
	for range 11 { // in one second, as after a rebase, and past nine
		commit()
		rises()
	}
	if err := os.WriteFile(filepath.Join(clone, "edit"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	run("git", "add", "edit")
	rises()
	date = "2026-03-31T05:00:00-08:00" // later, though its clock shows less
	for _, tag := range []string{"v0.0.1", "v1.2.0-rc1", "v1.2.0-rc2", "v1.2.0", "v1.2.1"} {
		commit()
		rises()
		run("git", "tag", tag)
		rises()
		if want := strings.ReplaceAll(tag[1:], "-", "~"); last != want {
			t.Errorf("the tag %s gives %s", tag, last)
		}
	}
}

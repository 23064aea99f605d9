package server_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

const (
	rulesFile     = "../../../systemd/fancash-hub.prometheus.yml"
	rulesTestFile = "testdata/prometheus_test.yml"
)

// namesIn returns what the pattern's group matches in the rules file. There must be some.
func namesIn(t *testing.T, pattern string) (names []string) {
	t.Helper()
	rules, err := os.ReadFile(rulesFile)
	kt.Must(t, err)
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(string(rules), -1) {
		names = append(names, strings.Split(match[1], "|")...)
	}
	if len(names) == 0 {
		t.Fatalf("the rules have nothing like %s", pattern)
	}
	return names
}

func TestThePrometheusRulesPassTheirUnitTests(t *testing.T) {
	t.Parallel()
	unitTests, err := os.ReadFile(rulesTestFile)
	kt.Must(t, err)
	for _, alert := range namesIn(t, `- alert: (\w+)`) {
		if !strings.Contains(string(unitTests), "alertname: "+alert+"\n") {
			t.Errorf("%s has no test of %s", rulesTestFile, alert)
		}
	}
	if _, err := exec.LookPath("promtool"); err != nil {
		kt.SkipForMissingTool(t, err)
	}
	for _, args := range [][]string{{"check", "rules", "--lint-fatal", rulesFile}, {"test", "rules", rulesTestFile}} {
		if out, err := exec.CommandContext(t.Context(), "promtool", args...).CombinedOutput(); err != nil {
			t.Errorf("promtool %v: %v\n%s", args, err, out)
		}
	}
}

func TestTheHubServesEveryMetricThatThePrometheusRulesName(t *testing.T) {
	t.Parallel()
	served := string(hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, nil).Get("/metrics").Body)
	for _, metric := range namesIn(t, `(fancash_\w+)`) {
		if !strings.Contains(served, "\n# TYPE "+metric+" ") {
			t.Errorf("the hub does not serve %s", metric)
		}
	}
	for _, code := range namesIn(t, `code=~?"([^"]+)"`) {
		if !strings.Contains(served, "\nfancash_hub_warning{code=\""+code+"\"} ") {
			t.Errorf("the hub does not serve the warning %s", code)
		}
	}
}

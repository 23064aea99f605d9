package e2e

import (
	"bytes"
	"compress/gzip"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/store"
)

var newFixture = flag.String("new-fixture", "", "have the product write a journal into this new folder under testdata")

// A journal remembers its machine, and a fixture is to hold nothing of a real one.
const fixtureMachine = "FANCASH_KIOSK_MACHINE=fixture"

var fixtureFiles = []string{"journal.db", "journal.key", "journal.mark"}

// A fixture is never changed: it is what a release left on a shop's disk.
func TestAJournalOfEveryFormatOpensWhole(t *testing.T) {
	if *newFixture != "" {
		writeFixture(t, filepath.Join("testdata", *newFixture))
	}
	fixtures, err := filepath.Glob("testdata/format-*")
	kt.Must(t, err)
	if len(fixtures) == 0 {
		t.Fatal("there is no fixture")
	}
	for _, fixture := range fixtures {
		t.Run(filepath.Base(fixture), func(t *testing.T) {
			k := newKiosk(t)
			k.Env = []string{fixtureMachine}
			kt.Must(t, os.Mkdir(k.StateDir, 0o700))
			for _, name := range fixtureFiles {
				kt.Must(t, os.WriteFile(filepath.Join(k.StateDir, name), kt.Unzipped(t, filepath.Join(fixture, name+".gz")), 0o600))
			}
			want := kt.RecordedBooks(t, filepath.Join(fixture, "log.json.gz"))
			read := func() (movements string) {
				if got := printed[any](t, k.Command("log", "--json")); !kt.Contains(got, want) {
					t.Errorf("the log is\n%v\nwant\n%v", got, want)
				}
				return k.Command("movements", "--from", "2020-01-01", "--format", "csv").Stdout
			}
			asItIs := read()
			journal, err := store.Open(k.StateDir)
			kt.Must(t, err)
			queued, err := journal.Unsettled()
			kt.Must(t, err)
			kt.Must(t, journal.Close())
			if len(queued) != 1 || !strings.HasPrefix(string(queued[0].Credentials.Assertion), "eyJ") {
				t.Errorf("the queue is %+v", queued)
			}
			if opened := read(); opened != asItIs || strings.Count(opened, ",capture,") != 5 || strings.Count(opened, ",refund,") != 2 {
				t.Errorf("the movements were\n%s\nand are\n%s", asItIs, opened)
			}
			expectText(t, string(k.StartOnline().Sell("1", k.Customer(1)).ID), "S8-")
			if hasWarning(k.Status(), warning.JournalForeign.Code) {
				t.Error("an upgrade was taken for a move")
			}
		})
	}
}

func writeFixture(t *testing.T, dir string) {
	kt.Must(t, os.Mkdir(dir, 0o755))
	k := kt.New(t, sandbox.Options{})
	k.Env = []string{fixtureMachine}
	tradeADay(t, k.StartOnline())
	expectExit(t, k.Command("close", "--by", "Manager 1"), 0)
	k.Stop()
	save := func(name string, content []byte) {
		var zipped bytes.Buffer
		writer := gzip.NewWriter(&zipped)
		_, _ = writer.Write(content) // into memory
		kt.Must(t, writer.Close())
		kt.Must(t, os.WriteFile(filepath.Join(dir, name+".gz"), zipped.Bytes(), 0o644))
	}
	for _, name := range fixtureFiles {
		content, err := os.ReadFile(filepath.Join(k.StateDir, name))
		kt.Must(t, err)
		save(name, content)
	}
	save("log.json", []byte(k.Command("log", "--json").Stdout))
}

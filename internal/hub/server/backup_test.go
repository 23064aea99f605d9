package server_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/hub/backup"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

var newFixture = flag.String("new-fixture", "", "have the product write a backup into this new folder under testdata")

// everything is what a hub's books show, less what depends on today.
func everything(t *testing.T, h *hubtest.Hub) (all map[string]any) {
	all = map[string]any{}
	for _, path := range []string{"/v1/sales?limit=1000", "/v1/movements", "/v1/closes", "/v1/report/lanes?date=all"} {
		all[path] = kt.As[any](t, h.Get(path))
	}
	delete(all["/v1/report/lanes?date=all"].(map[string]any), "incomplete") // it depends on when the lanes were last heard
	var lanes []any
	for _, l := range kt.As[server.Lanes](t, h.Get("/v1/lanes")).Lanes {
		lanes = append(lanes, l.Lane+" "+string(l.State))
	}
	slices.SortFunc(lanes, func(a, b any) int { return cmp.Compare(a.(string), b.(string)) })
	all["lanes"] = lanes
	return all
}

func inUTC(opts *server.Options, _ *stadium.Stadium) { opts.Config.Site.TimeZone = time.UTC }

func copyKeys(t *testing.T, from, to string) {
	for _, name := range venue.KeyFiles {
		key, err := os.ReadFile(filepath.Join(from, name))
		kt.Must(t, errors.Join(err, os.WriteFile(filepath.Join(to, name), key, 0o600)))
	}
}

func restore(t *testing.T, file string, into database.Options) error {
	_, err := backup.Restore(t.Context(), file, into.Dir, func() (*database.DB, error) { return database.Open(t.Context(), into) })
	return err
}

func backUpSome(t *testing.T, where database.Options, file string) map[string]any {
	h := hubtest.Start(t, where, inUTC)
	trade(t, h, 7)
	kt.As[books.Close](t, h.Post("/v1/closes", nil))
	kt.As[server.Lanes](t, h.Post("/v1/lanes/revoke", kt.Body{"lane": "2"}))
	_, err := backup.Save(t.Context(), h.Books.DB, file)
	kt.Must(t, err)
	if _, err := backup.Save(t.Context(), h.Books.DB, file); err == nil {
		t.Error("a backup replaced another")
	}
	if err := restore(t, file, where); !errors.Is(err, backup.ErrInUse) {
		t.Errorf("a restore into a hub's database gave %v", err)
	}
	return everything(t, h)
}

func TestABackupOfEitherEngineRestoresIntoEither(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, from database.Options) {
		file := filepath.Join(from.Dir, "backup")
		want := backUpSome(t, from, file)
		engines.Each(t, func(t *testing.T, into database.Options) {
			whole, err := os.ReadFile(file)
			kt.Must(t, err)
			for name, content := range map[string][]byte{"empty": nil, "text": []byte("sales"), "cut": whole[:len(whole)/2]} {
				kt.Must(t, os.WriteFile(filepath.Join(into.Dir, name), content, 0o600))
				if err := restore(t, filepath.Join(into.Dir, name), into); err == nil || !strings.Contains(err.Error(), "is no backup") {
					t.Errorf("restoring the %s file gave %v", name, err)
				}
			}
			copyKeys(t, from.Dir, into.Dir)
			kt.Must(t, restore(t, file, into))
			h := hubtest.Start(t, into, inUTC)
			equal(t, "what the restored hub has", everything(t, h), want)
			equal(t, "whether it waits for its lanes", kt.As[server.Status](t, h.Get("/v1/status")).Venue.Restored, true)
			equal(t, "whether it waits when told not to", kt.As[server.Status](t, h.Post("/v1/resume", nil)).Venue.Restored, false)
		})
	})
}

// A fixture is never changed: it is what a release left on a venue's disk. Its keys guard nothing.
func TestADatabaseOfEverySchemaOpensWhole(t *testing.T) {
	if *newFixture != "" {
		writeFixture(t, filepath.Join("testdata", *newFixture))
	}
	t.Parallel()
	fixtures, _ := filepath.Glob("testdata/schema-*") // the pattern is sound
	migrations, _ := filepath.Glob("../database/migrations/*.sql")
	if newest := fmt.Sprint("testdata/schema-", len(migrations)); !slices.Contains(fixtures, newest) {
		t.Fatalf("there is no %s; make it with -new-fixture", newest)
	}
	engines.Each(t, func(t *testing.T, where database.Options) {
		// PostgreSQL takes one restore, and gets the oldest. On SQLite the file itself opens too.
		for i, fixture := range fixtures {
			dir := inmemory.Dir(t)
			for _, name := range fixtureFiles() {
				kt.Must(t, os.WriteFile(filepath.Join(dir, name), kt.Unzipped(t, filepath.Join(fixture, name+".gz")), 0o600))
			}
			opened := database.Options{Dir: dir}
			if where.URL != "" && i == 0 {
				kt.Must(t, restore(t, filepath.Join(dir, database.File), where))
				opened.URL = where.URL
			}
			want := kt.RecordedBooks(t, filepath.Join(fixture, booksFile+".gz"))
			if got := everything(t, hubtest.Start(t, opened, inUTC)); !kt.Contains(got, want) {
				t.Errorf("%s opens as\n%v, want\n%v", fixture, got, want)
			}
		}
	})
}

const booksFile = "books.json"

func fixtureFiles() []string { return append([]string{database.File, booksFile}, venue.KeyFiles...) }

func writeFixture(t *testing.T, fixture string) {
	state, out := t.TempDir(), t.TempDir()
	text, err := json.Marshal(backUpSome(t, database.Options{Dir: state}, filepath.Join(out, database.File)))
	kt.Must(t, errors.Join(err, os.WriteFile(filepath.Join(out, booksFile), text, 0o600), os.MkdirAll("testdata", 0o755), os.Mkdir(fixture, 0o755)))
	copyKeys(t, state, out)
	for _, name := range fixtureFiles() {
		content, err := os.ReadFile(filepath.Join(out, name))
		kt.Must(t, err)
		var zipped bytes.Buffer
		w := gzip.NewWriter(&zipped)
		_, err = w.Write(content)
		kt.Must(t, errors.Join(err, w.Close(), os.WriteFile(filepath.Join(fixture, name+".gz"), zipped.Bytes(), 0o644)))
	}
}

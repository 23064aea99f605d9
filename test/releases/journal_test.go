package releases

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	bolt "go.etcd.io/bbolt"

	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/store"
)

// fixtures holds a journal of each format, all of which test/e2e opens.
const fixtures = "../e2e/testdata"

// hubFixtures holds a hub's database of each schema, all of which the hub's tests open.
const hubFixtures = "../../internal/hub/server/testdata"

// addFixtures adds each fixture's hash, so that a released fixture cannot be remade to suit the code.
func (f *facts) addFixtures(t *testing.T) {
	for _, dir := range []string{fixtures, hubFixtures, "testdata"} {
		files, err := filepath.Glob(filepath.Join(dir, "*-[0-9]*", "*"))
		kt.Must(t, err)
		for _, file := range files {
			f.add("fixture "+file[len(dir)+1:], "has the SHA-256 %x", sha256.Sum256([]byte(read(t, file))))
		}
	}
}

// writtenFormat reads a new journal's format where the first release looks for it.
func writtenFormat(t *testing.T) (format int) {
	dir := t.TempDir()
	journal, err := store.Open(dir)
	kt.Must(t, err)
	kt.Must(t, journal.Close())
	db, err := bolt.Open(filepath.Join(dir, "journal.db"), 0o600, &bolt.Options{ReadOnly: true})
	kt.Must(t, err)
	defer db.Close()
	kt.Must(t, db.View(func(tx *bolt.Tx) (err error) {
		const checksumSize = 4
		format, err = strconv.Atoi(string(tx.Bucket([]byte("meta")).Get([]byte("format"))[checksumSize:]))
		return err
	}))
	return format
}

func TestEveryJournalFormatHasAFixture(t *testing.T) {
	for format := writtenFormat(t); format > 0; format-- {
		if files, _ := os.ReadDir(filepath.Join(fixtures, fmt.Sprint("format-", format))); len(files) == 0 {
			t.Errorf("format %d has none. Make it: go test ./test/e2e -run EveryFormat -new-fixture format-%[1]d", format)
		}
	}
}

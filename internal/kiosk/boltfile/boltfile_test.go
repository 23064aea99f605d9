package boltfile

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// The checks rely on behaviour that bbolt does not promise. If a new version of bbolt changes that
// behaviour, this test fails before a sound journal is reported as damaged.
func TestWhateverBboltWritesIsReadBackWithoutAFalseAlarm(t *testing.T) {
	path, rng := filepath.Join(t.TempDir(), "db"), rand.New(rand.NewPCG(1, 1))
	db, err := bolt.Open(path, 0o600, &bolt.Options{NoSync: true, PageSize: 1024, FreelistType: bolt.FreelistMapType})
	must(t, err)
	defer db.Close()
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	want, rounds := map[string]string{}, 600
	if testing.Short() {
		rounds = 60
	}
	key := func() string { return fmt.Sprintf("%0*d", 20, rng.IntN(1500)) }
	for round := range rounds {
		shrinking := round%60 >= 30
		must(t, db.Update(func(tx *bolt.Tx) error {
			b, err := tx.CreateBucketIfNotExists([]byte("b"))
			b.FillPercent = []float64{0.5, 0.9}[round%2]
			for _, k := range slices.Sorted(maps.Keys(want)) {
				if rng.IntN(100) < 2 || (shrinking && rng.IntN(4) == 0) {
					delete(want, k)
					err = errors.Join(err, b.Delete([]byte(k)))
				}
			}
			for i := rng.IntN(60); i > 0 && !shrinking; i-- {
				k, value := key(), bytes.Repeat([]byte{byte(rng.IntN(2))}, rng.IntN(1<<rng.IntN(12)))
				want[k], err = string(value), errors.Join(err, b.Put([]byte(k), value))
			}
			return err
		}))

		meta, recovered, err := Newest(file, Meta{})
		must(t, errors.Join(err, meta.CheckSkeleton(file)))
		tree, err := meta.View(file).Bucket("b")
		must(t, err)
		from, backward := key(), rng.IntN(2) == 0
		must(t, tree.CheckAround([]byte(from)))
		keys := slices.DeleteFunc(slices.Sorted(maps.Keys(want)), func(k string) bool { return k != from && (k > from) == backward })
		if backward {
			slices.Reverse(keys)
		}
		var got []string
		for entry, err := range tree.Scan([]byte(from), backward) {
			must(t, err)
			if string(entry.Value) != want[string(entry.Key)] {
				t.Fatalf("round %d: %s has the wrong value", round, entry.Key)
			}
			got = append(got, string(entry.Key))
		}
		salvaged := map[string]string{}
		for found := range Salvage(file, meta.Size(), meta) {
			salvaged[string(found.Key)] = string(found.Value)
		}
		if recovered || !slices.Equal(got, keys) || !maps.Equal(salvaged, want) {
			t.Fatalf("round %d: scanned %d of %d, and salvaged %d of %d", round, len(got), len(keys), len(salvaged), len(want))
		}
	}
}

// Package engines runs a test on both of the hub's databases.
package engines

import (
	"sync"
	"testing"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/inmemory"
)

// shared is the cluster of the tests that are running; the last of them stops it.
var shared struct {
	sync.Mutex
	cluster *Cluster
	users   int
}

// Each runs test as a parallel subtest for each engine, with an empty database.
func Each(t *testing.T, test func(t *testing.T, where database.Options)) {
	t.Helper()
	t.Run(string(database.SQLite), func(t *testing.T) {
		t.Parallel()
		test(t, database.Options{Dir: inmemory.Dir(t), Unsynced: true})
	})
	t.Run(string(database.PostgreSQL), func(t *testing.T) {
		cluster := Shared(t) // before the test pauses, so that all that are waiting keep it up
		t.Parallel()
		test(t, database.Options{URL: cluster.NewDatabase(t), Dir: inmemory.Dir(t), Unsynced: true})
	})
}

// Shared returns the server that parallel tests share. A test may add databases and roles to it, and must leave it running.
func Shared(t *testing.T) *Cluster {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	if shared.users == 0 {
		shared.cluster = newCluster(t, "-c", "fsync=off")
	}
	shared.users++
	t.Cleanup(func() {
		shared.Lock()
		defer shared.Unlock()
		shared.users--
		if shared.users == 0 {
			shared.cluster.remove()
		}
	})
	return shared.cluster
}

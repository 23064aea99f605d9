package venue_test

import (
	"strings"
	"testing"
	"time"
)

func TestASearchForCallsThatKeepsFailingIsAStallUntilItIsMended(t *testing.T) {
	scenario(t, harsh, func(r *rig) {
		r.lane("1").sold(20 * dollar)
		time.Sleep(time.Second)
		r.must(r.hub.Health(r.t.Context()).Stall)

		r.must(r.hub.exec(`CREATE TABLE intact AS SELECT record FROM records`, `UPDATE records SET work = 1, record = 'damaged'`))
		time.Sleep(90 * time.Second) // an idle hub on SQLite looks once a minute
		health := r.hub.Health(r.t.Context())
		if health.Database != nil || health.Stall == nil || !strings.Contains(health.Stall.Error(), "find the calls to make") {
			r.t.Errorf("the health is %+v", health)
		}

		r.must(r.hub.exec(`UPDATE records SET work = 0, record = (SELECT record FROM intact)`))
		time.Sleep(5 * time.Second)
		r.must(r.hub.Health(r.t.Context()).Stall)
	})
}

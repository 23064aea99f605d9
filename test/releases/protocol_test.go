package releases

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// exchange is one line of a protocol's fixture. It uses none of the product's
// types, since the recorded lane must not follow their changes.
type exchange struct {
	At      time.Time
	Kind    exchangeKind
	Lane    string
	Sale    string // for a managerRefund
	Path    string
	Header  map[string]string
	Request json.RawMessage
	Status  int // zero if the lane stopped before the reply came
	Reply   json.RawMessage
}

type exchangeKind string

const (
	laneToHub      exchangeKind = "hub"
	laneToFanatics exchangeKind = "fanatics" // a hold or a capture that succeeded
	managerRefund  exchangeKind = "refund_at_hub"
	finalLedger    exchangeKind = "ledger" // the last line; its Reply has the ledger's totals
)

func protocolFixture(version int) string {
	return filepath.Join("testdata", fmt.Sprint("protocol-", version), "exchanges.jsonl")
}

func readExchanges(t *testing.T, version int) (exchanges []exchange) {
	content, err := os.ReadFile(protocolFixture(version))
	if err != nil {
		t.Fatalf("lane protocol %d has no fixture; doc_test.go says how to record it: %v", version, err)
	}
	for line := range strings.Lines(string(content)) {
		var e exchange
		kt.Must(t, json.Unmarshal([]byte(line), &e))
		exchanges = append(exchanges, e)
	}
	return exchanges
}

func TestALaneOfEachReleasedProtocolWorksWithTodaysHub(t *testing.T) {
	for version := 1; version <= protocol.Version; version++ {
		t.Run(fmt.Sprint("protocol-", version), func(t *testing.T) {
			exchanges, dir := readExchanges(t, version), inmemory.Dir(t)
			for _, route := range []string{"join", "feed", "news", "reserve", "hold", "refund", "sale", "token", "leave"} {
				if !slices.ContainsFunc(exchanges, func(e exchange) bool { return e.Path == "/lane/"+route && e.Status == 200 }) {
					t.Errorf("the fixture has no successful request to %s", route)
				}
			}
			if exchanges[len(exchanges)-1].Kind != finalLedger {
				t.Error("the fixture does not end with the ledger's totals")
			}
			synctest.Test(t, func(t *testing.T) {
				r := startReplay(t, dir)
				for _, e := range exchanges {
					time.Sleep(time.Until(e.At))
					synctest.Wait()
					if t.Failed() {
						return // all later exchanges build on the one that failed
					}
					r.play(e)
				}
			})
		})
	}
}

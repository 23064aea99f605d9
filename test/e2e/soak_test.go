package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// usage is read from the daemon's own metrics.
type usage struct{ heapMB, goroutines, descriptors, frames float64 }

// soakHoldWait is long, so that a busy machine does not turn an online sale into an offline one.
const soakHoldWait = 20 * time.Second

func measure(b *testing.B, k *kt.Kiosk) usage {
	kt.Eventually(b, "all is settled", func() bool { return k.Status().Queue.Unsettled == 0 })
	time.Sleep(soakHoldWait) // each sale's timer keeps its scan for that long, which would count the rate of sales as growth
	// Each figure is the least of many readings: the heap just after a
	// collection, and the rest with no request in flight.
	least := map[string]float64{}
	for range 600 {
		for _, match := range metricLine.FindAllSubmatch(k.Get("/metrics").Body, -1) {
			value, err := strconv.ParseFloat(string(match[2]), 64)
			kt.Must(b, err)
			if old, ok := least[string(match[1])]; !ok || value < old {
				least[string(match[1])] = value
			}
		}
	}
	return usage{least["go_memstats_heap_alloc_bytes"] / (1 << 20), least["go_goroutines"], least["process_open_fds"], least["fancash_camera_frames_total"]}
}

var metricLine = regexp.MustCompile(`(?m)^(go_memstats_heap_alloc_bytes|go_goroutines|process_open_fds|fancash_camera_frames_total) (\S+)$`)

// BenchmarkSoak makes b.N sales while the camera watches phones come and go,
// with outages, lost replies, cancellations, refunds and event streams. It
// fails unless the daemon ends as lean as it was after the first tenth.
func BenchmarkSoak(b *testing.B) {
	if b.N < 1000 {
		return // the framework's trial run
	}
	k, frames := kt.New(b, sandbox.Options{}), b.TempDir()
	frame, err := phone.Frame(k.Customer(40), phone.Nominal, 1)
	kt.Must(b, err)
	savePNG(b, filepath.Join(frames, "1.png"), frame)
	savePNG(b, filepath.Join(frames, "2.png"), phone.EmptyCounter(1))
	k.Set("scanner.replay", frames).Set("offline.max_total", "100000").Set("sale.hold_wait", soakHoldWait.String()).StartOnline()

	var warm usage
	for n := range b.N {
		if n == b.N/10/1000*1000 {
			warm = measure(b, k)
		}
		soakStep(b, k, n)
	}
	end := measure(b, k)
	fmt.Fprintf(os.Stderr, "after a tenth: %+v\nat the end:    %+v\n", warm, end)
	if end.heapMB > warm.heapMB+2 || end.goroutines > warm.goroutines+10 || end.descriptors > warm.descriptors+5 || end.frames <= warm.frames {
		b.Error("the daemon has grown, or its camera has stopped")
	}
	if sales := k.Audit(); len(sales) != b.N || slices.ContainsFunc(sales, func(s redeem.Sale) bool { return s.NeedsAttention() }) {
		b.Errorf("the journal has %d sales, or one that needs attention", len(sales))
	}
}

func soakStep(b *testing.B, k *kt.Kiosk, n int) {
	switch n % 1000 {
	case 100:
		k.Fanatics.Plan("auth", sandbox.LoseReply)
		k.Fanatics.Plan("capture", sandbox.FailAfter)
	case 200:
		stream, err := (&http.Client{Timeout: time.Minute}).Do(kt.NewRequest(http.MethodGet, k.URL+"/v1/events", nil))
		kt.Must(b, err)
		kt.Must(b, stream.Body.Close())
	case 800:
		kt.Eventually(b, "no refund is in flight", func() bool { return k.Status().Queue.Unsettled == 0 })
		k.Fanatics.SetOutage(sandbox.LoseRequest)
	case 900:
		k.Fanatics.SetOutage(sandbox.NoFault)
		k.Post("/v1/sync", nil)
	}
	sale := k.Sell("12.50", k.Customer(40))
	switch path := "/v1/sales/" + string(sale.ID); {
	case n%50 == 0:
		kt.As[books.Sale](b, k.Post(path+"/cancel", nil))
	case n%50 == 1 && sale.Outcome == redeem.Approved:
		kt.As[books.Sale](b, k.Post(path+"/refunds", kt.Body{"amount": "2"}))
	}
}

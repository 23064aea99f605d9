package journal

import (
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

const dollar = redeem.Dollar

var noon = time.Date(2020, time.March, 31, 12, 0, 0, 0, time.UTC)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sized returns short under -short, and long otherwise.
func sized(short, long int) int {
	if testing.Short() {
		return short
	}
	return long
}

func openAt(t testing.TB, dir string, place Place) *Store {
	t.Helper()
	s, err := Open(dir, Options{Place: place})
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func mustOpen(t testing.TB, dir string) *Store {
	t.Helper()
	return openAt(t, dir, Place{})
}

// queued is a sale that was accepted offline.
func queued(key string, at time.Time) redeem.Sale {
	return redeem.Sale{
		Key: key, CreatedAt: at, Requested: dollar, Approved: dollar, Outcome: redeem.AcceptedOffline, Customer: "c", Site: "s", Lane: "3",
		Credentials: redeem.Credentials{Assertion: redeem.Secret("assertion-of-" + key), RefreshToken: "refresh-token"},
		History:     []redeem.Step{{At: at, Text: "entered"}},
	}
}

func captured(sale redeem.Sale, at time.Time) redeem.Sale {
	done := redeem.Call{State: redeem.CallDone, ID: "id", At: at}
	sale.Holds, sale.Credentials = []redeem.Hold{{Amount: sale.Approved, Auth: done, Capture: done}}, redeem.Credentials{}
	return sale
}

func refunded(sale redeem.Sale, amount redeem.Amount, state redeem.CallState, at time.Time) redeem.Sale {
	name := fmt.Sprint("refund-", len(sale.Refunds))
	sale.Refunds = append(sale.Refunds, redeem.Refund{
		Key: name, Amount: amount, By: "Manager 1", CreatedAt: at, Call: redeem.Call{State: state, Reference: name, At: at},
	})
	return sale
}

func add(t testing.TB, s *Store, sale redeem.Sale) redeem.Sale {
	t.Helper()
	must(t, s.Add(&sale))
	return sale
}

// sample is the nth of a run of sales, a minute apart: every third is still
// queued, and some are refunded, or long enough to need two pages.
func sample(n int) redeem.Sale {
	at := noon.Add(time.Duration(n) * time.Minute)
	sale := queued(fmt.Sprintf("key-%d-%s", n, strings.Repeat("k", 60)), at)
	sale.OrderID, sale.Cashier = fmt.Sprint("Order-", n), fmt.Sprint("Cashier ", n%2)
	sale.History[0].Text += strings.Repeat(".", n%5*n%5*300)
	if n%3 != 0 {
		sale = captured(sale, at)
	}
	if n%9 == 1 {
		sale = refunded(sale, dollar/4, redeem.CallDone, at)
	}
	return sale
}

// filled makes a closed journal of n samples. The last few were written more
// than once, so that free pages hold older versions of them.
func filled(t testing.TB, n int) (dir string, sales []redeem.Sale) {
	dir = t.TempDir()
	s := mustOpen(t, dir)
	must(t, s.update(func(tx *tx) error {
		for i := range max(0, n-4) {
			sale := sample(i)
			must(t, tx.add(&sale))
		}
		return nil
	}))
	for i := max(0, n-4); i < n; i++ {
		final := sample(i)
		first := add(t, s, queued(final.Key, final.CreatedAt))
		final.Seq, final.ID = first.Seq, first.ID
		must(t, s.Put(final))
	}
	sales = all(t, s, daybook.Query{})
	must(t, s.Close())
	return dir, sales
}

func collect[T any](t testing.TB, items iter.Seq2[T, error]) (list []T) {
	t.Helper()
	for item, err := range items {
		must(t, err)
		list = append(list, item)
	}
	return list
}

func all(t testing.TB, s *Store, q daybook.Query) []redeem.Sale {
	t.Helper()
	return collect(t, s.Sales(t.Context(), q))
}

func movements(t testing.TB, s *Store, q daybook.MovementQuery) []daybook.Movement {
	t.Helper()
	return collect(t, s.Movements(t.Context(), q))
}

func contentOf(t testing.TB, dir string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, journalFile))
	must(t, err)
	return content
}

// rewrite changes the journal's bytes in place, as a disk would.
func rewrite(t testing.TB, dir string, change func([]byte) []byte) {
	t.Helper()
	content := change(contentOf(t, dir))
	file, err := os.OpenFile(filepath.Join(dir, journalFile), os.O_WRONLY, 0)
	must(t, err)
	defer file.Close()
	_, err = file.Write(content)
	must(t, err)
	must(t, file.Truncate(int64(len(content))))
}

func copyOf(t testing.TB, dir string) string {
	t.Helper()
	copied := t.TempDir()
	must(t, os.CopyFS(copied, os.DirFS(dir)))
	return copied
}

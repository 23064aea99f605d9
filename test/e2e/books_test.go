package e2e

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

type movementList struct {
	Movements []books.Movement
	books.MovementsEnd
}

func sellAs(k *kt.Kiosk, cashier, orderID, amount string) books.Sale {
	k.T.Helper()
	body := kt.Body{"amount": amount, "order_id": orderID, "cashier": cashier, "code": k.Customer(100)}
	return k.Settled(kt.As[books.Sale](k.T, k.Post("/v1/sales", body)).ID)
}

func TestTheCommandsFindListAndCloseTheBooks(t *testing.T) {
	k := newKiosk(t).StartOnline()
	first := sellAs(k, "Cashier 1", "Order-17", "40")
	sellAs(k, "CASHIER 1", "", "8.50")
	sellAs(k, strings.Repeat("\x1bW", 100), "", "1")
	_, random, _ := strings.Cut(string(first.ID), "-")
	for _, text := range []string{string(first.ID), strings.ToLower(random), "order-1", "$40"} {
		if found := printed[books.Page](t, k.Command("log", "--find", text, "--json")).Sales; len(found) != 1 || found[0].ID != first.ID {
			t.Errorf("%q finds %v", text, found)
		}
	}
	expectExit(t, k.Command("log", "--find", strings.Repeat("x", 201)), 1, "200 characters")

	expectExit(t, k.Command("close", "--preview"), 0, "PREVIEW", "49.50")
	expectExit(t, k.Command("close", ""), 1, "close's id")
	closed := printed[books.Close](t, k.Command("close", "--json", "--key", "night-1", "--by", "Manager 1"))
	if len(closed.Cashiers) != 2 || closed.Net.String() != "49.50" || closed.By != "Manager 1" {
		t.Errorf("the close is %+v", closed)
	}
	expectExit(t, k.Command("refund", string(first.ID), "--all", "--by", "Manager 2"), 0)
	expectExit(t, k.Command("close", "--key", "night-1"), 0, string(closed.ID), "49.50")
	second := printed[books.Close](t, k.Command("close", "--json"))
	if other := printed[books.Report](t, k.Command("report", "--date", "all", "--cashier", "Cashier 2", "--json")); other.RefundsPaid != 0 {
		t.Errorf("another cashier's report has %s of refunds", other.RefundsPaid)
	}
	page := kt.As[movementList](t, k.Get("/v1/movements?limit=3"))
	if rest := kt.As[movementList](t, k.Get("/v1/movements?cursor="+page.Next)); len(page.Movements) != 3 || rest.Totals.Net != second.Net {
		t.Errorf("the pages are %+v and %+v", page, rest)
	}

	k.Audit() // what follows reads the journal of a stopped daemon
	expectExit(t, k.Command("movements"), 0, "-40.00", "Manager 2", k.Fanatics.Ledger()[0].CaptureID, "net 9.50")
	expectExit(t, k.Command("movements", "--format", "csv", "--close", string(second.ID)), 0, ",refund,-40.00,"+string(first.ID))
	expectExit(t, k.Command("movements", "--close", "C9-NONE"), 1, "no close")
	expectExit(t, k.Command("movements", "--lane", "4"), 1, `no books of a lane named "4"`)
	expectExit(t, k.Command("close", "--list"), 0, string(closed.ID), "-40.00")
	expectExit(t, k.Command("close"), 1, "not running")
	again := k.Command("close", strings.ToLower(string(closed.ID)))
	expectExit(t, again, 0, "Cashier 1", "48.50")
	for line := range strings.SplitSeq(again.Stdout, "\n") {
		if utf8.RuneCountInString(line) > 42 || strings.Contains(line, "\x1b") {
			t.Errorf("a receipt printer cannot take %q", line)
		}
	}
}

func TestEveryMovementIsInOneCloseWhileSalesGoOn(t *testing.T) {
	k := newKiosk(t).StartOnline()
	var closing sync.WaitGroup
	for range 8 {
		k.Sell("3.33", k.Customer(5))
		closing.Go(func() {
			if reply, err := kt.Try(kt.NewRequest(http.MethodPost, k.URL+"/v1/closes", nil)); err != nil || reply.Status != http.StatusOK {
				t.Errorf("a close gave %s, %v", reply.Body, err)
			}
		})
	}
	closing.Wait()
	kt.Eventually(t, "every sale is settled", func() bool { return k.Status().Queue.Unsettled == 0 })
	k.Post("/v1/closes", nil)
	var net books.Signed
	seen := map[uint64]int{}
	for cursor, more := "", true; more; more = cursor != "" {
		page := kt.As[books.Closes](t, k.Get("/v1/closes?limit=4&cursor="+cursor))
		for _, closed := range page.Closes {
			net += closed.Net
			for _, m := range kt.As[movementList](t, k.Get("/v1/movements?close="+string(closed.ID))).Movements {
				seen[m.Number]++
			}
		}
		cursor = page.Next
	}
	for number := range uint64(8) {
		if seen[number+1] != 1 {
			t.Errorf("movement %d is in %d closes", number+1, seen[number+1])
		}
	}
	if want := k.Fanatics.Ledger().Totals().Captured; net != books.Signed(want) {
		t.Errorf("the closes sum to %s, and the ledger to %s", net, want)
	}
}

func TestTheBooksWorkAroundADamagedRecordAndSaySo(t *testing.T) {
	k := newKiosk(t).StartOnline()
	sellAs(k, "", "order-damaged", "1")
	intact := sellAs(k, "", "order-intact", "2")
	k.Stop()
	path := filepath.Join(k.StateDir, "journal.db")
	content, err := os.ReadFile(path)
	kt.Must(t, err)
	kt.Must(t, os.WriteFile(path, bytes.ReplaceAll(content, []byte(`"order-damaged"`), []byte(`"order-damagee"`)), 0o600))
	k.Start()
	for _, command := range []string{"log", "log --json", "log --format csv", "movements", "movements --json", "movements --format csv"} {
		result := k.Command(strings.Fields(command)...)
		expectExit(t, result, 0, string(intact.ID))
		expectText(t, result.Stderr, "left out: 1")
	}
	expectExit(t, k.Command("report", "--date", "all"), 0, "2.00", "left out")
	expectExit(t, k.Command("close"), 0, "2.00", "LEFT OUT")
	expectText(t, string(k.Get("/v1/export.csv").Body), string(intact.ID), "left out: 1")
}

func TestTheCommandsRefundAQueuedSaleAndRetryALostOne(t *testing.T) {
	k := newKiosk(t).StartOnline()
	fan := k.Fanatics.AddCustomer(50 * redeem.Dollar)
	k.Fanatics.SetOutage(sandbox.LoseRequest)
	lost, returned := string(k.Sell("20", k.Fanatics.Code(fan)).ID), string(k.Sell("9", k.Customer(50)).ID)
	expectExit(t, k.Command("refund", returned, "--all"), 0, "Refund of 9.00: deducted")
	k.Fanatics.SetBalance(fan, 0)
	k.Fanatics.SetOutage(sandbox.NoFault)
	expectExit(t, k.Command("sync"), 0)
	expectExit(t, k.Command("retry", lost), 1, "still not collected")
	expectExit(t, k.Command("retry", returned), 1, "Nothing is left to collect")
	k.Fanatics.SetBalance(fan, 50*redeem.Dollar)
	expectExit(t, k.Command("retry", lost, "--by", "Manager 1"), 0, "retry asked for, by Manager 1")
	if r := printed[books.Report](t, k.Command("report", "--date", "all", "--json")); r.Deducted != 9*redeem.Dollar || r.Moved.Net.String() != "20.00" {
		t.Errorf("the report is %+v", r)
	}
	k.Audit()
}

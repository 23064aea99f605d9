package e2e

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func printed[T any](t *testing.T, result kt.Result) (value T) {
	t.Helper()
	expectExit(t, result, 0)
	kt.Must(t, json.Unmarshal([]byte(result.Stdout), &value))
	return value
}

// tradeADay leaves a sale in each state, and the link down with one of them queued.
func tradeADay(t *testing.T, k *kt.Kiosk) (sales map[string]books.Sale) {
	sales = map[string]books.Sale{}
	sell := func(name, amount, code string) string {
		sales[name] = kt.As[books.Sale](t, k.Post("/v1/sales", kt.Body{"amount": amount, "code": code, "order_id": name, "cashier": "Cashier 1"}))
		return string(sales[name].ID)
	}
	sell("whole", "12.50", k.Customer(40))
	sell("partial", "12.50", k.Customer(4))
	sell("declined", "3", k.Customer(0))
	expectExit(t, k.Command("refund", sell("refunded", "9.99", k.Customer(40)), "--amount", "$2.01", "--reason", "torn", "--by", "Manager 1"),
		0, "Refund of 2.01: paid", "torn, by Manager 1")
	k.Settled(redeem.SaleID(sell("cancelled", "7", k.Customer(40))))
	expectExit(t, k.Command("cancel", string(sales["cancelled"].ID)), 0, "cancelled", "refunded")
	kt.Eventually(t, "all is settled", func() bool { return k.Status().Queue.Unsettled == 0 })

	k.Fanatics.SetOutage(sandbox.LoseRequest)
	fan := k.Fanatics.AddCustomer(20 * redeem.Dollar)
	sell("shrunk", "10", k.Fanatics.Code(fan))
	k.Fanatics.SetBalance(fan, 6*redeem.Dollar)
	expectExit(t, k.Command("sync"), 1, "1 queued offline ($10.00)", "out of reach")
	k.Fanatics.SetOutage(sandbox.NoFault)
	expectExit(t, k.Command("sync"), 0, "0 queued")
	k.Fanatics.SetOutage(sandbox.LoseRequest)
	sell("queued", "1.25", k.Customer(40))
	return sales
}

func TestTheCommandsAgreeWithTheLedgerRunningOrStopped(t *testing.T) {
	k := newKiosk(t).StartOnline()
	expectExit(t, k.Command("log"), 0, "No sales.")
	if empty := printed[books.Page](t, k.Command("log", "--format", "json")); empty.Sales == nil {
		t.Error("an empty log has no list")
	}
	sales := tradeADay(t, k)
	ledger := k.Fanatics.Ledger().Totals()
	for _, running := range []bool{true, false} {
		if !running {
			k.Stop()
		}
		r := printed[books.Report](t, k.Command("report", "--from", "yesterday", "--json"))
		var hourly, logged redeem.Amount
		for _, hour := range r.Hours {
			hourly += hour.Captured
		}
		for _, sale := range printed[books.Page](t, k.Command("log", "--format", "json")).Sales {
			logged += sale.Captured
		}
		if r.Captured != ledger.Captured || hourly != ledger.Captured || logged != ledger.Captured || r.Refunded != ledger.Refunded || r.RefundsPaid != ledger.Refunded {
			t.Errorf("the report is %+v, the log has %s, and the ledger %+v", r, logged, ledger)
		}
		if got := fmt.Sprint(r.Sales, r.Captured, r.Net, r.Pending, r.Uncollected, r.NeedsAttention); got != "7 39.49 30.48 1.25 4.00 1" {
			t.Errorf("the totals are %s", got)
		}
		if s := printed[health.Status](t, k.Command("status", "--json")); s.Running != running || s.Queue.QueuedAmount != 125*redeem.Cent || s.NeedsAttention != 1 {
			t.Errorf("the status is %+v", s)
		}
		expectExit(t, k.Command("log", "--needs-attention"), 0, "shrunk", "could not collect $4.00")
		expectExit(t, k.Command("report", "--date", "2020-01-01"), 0, "Sales of 2020-01-01 (America/New_York): 0")
	}
	resolve := []string{"resolve", string(sales["shrunk"].ID), "--note", "booked", "--by", "Manager 1"}
	expectExit(t, k.Command(resolve...), 1, "not running")
	k.Start()
	expectExit(t, k.Command(resolve...), 0, "resolved: booked, by Manager 1")
	expectExit(t, k.Command("log", "--needs-attention"), 0, "No sales.")
	expectExit(t, k.Command("refund", string(sales["refunded"].ID), "--amount", "8"), 1, "Only $7.98")
	expectExit(t, k.Command("link"), 0, "https://id.fanatics.com/account/fancash?client_id="+sandbox.ClientID)
}

func TestATillsTextStaysTextInTheCSVAndTheTerminal(t *testing.T) {
	k := newKiosk(t).StartOnline()
	texts := map[string]string{
		"=1+1": "'=1+1", "  @SUM(A1)": "'  @SUM(A1)", "-2": "'-2", `a,"b"`: `a,"b"`, "<b>Zoë</b>": "<b>Zoë</b>",
		"x\x1b[2J\r\ny\u202e": `x\x1b[2J\r\ny\u202e`,
	}
	var created time.Time
	for text := range texts {
		created = kt.As[books.Sale](t, k.Post("/v1/sales", kt.Body{"amount": "1", "code": "TICKET", "order_id": text, "cashier": text})).CreatedAt
		if found := printed[books.Page](t, k.Command("log", "--json", "--order-id="+text)).Sales; len(found) != 1 || found[0].Cashier != text {
			t.Errorf("%q found %+v", text, found)
		}
	}
	export, hasMark := strings.CutPrefix(k.Command("log", "--format", "csv").Stdout, "\ufeff")
	rows, err := csv.NewReader(strings.NewReader(export)).ReadAll()
	kt.Must(t, err)
	if !hasMark || strings.Count(export, "\r\n") != len(texts)+1 {
		t.Fatalf("the export is %q", export)
	}
	for _, want := range texts {
		if !slices.ContainsFunc(rows, func(row []string) bool { return row[4] == want && row[5] == want }) {
			t.Errorf("%q is not in %q", want, rows)
		}
	}
	shop, err := time.LoadLocation("America/New_York")
	kt.Must(t, err)
	expectText(t, export, created.In(shop).Format(time.DateTime))
	if shown := k.Command("log").Stdout + k.Log(); strings.ContainsAny(shown, "\x1b\r\u202e") {
		t.Errorf("the terminal gets %q", shown)
	}
}

func TestABackupTakenWhileRunningRestoresWithoutASecondCharge(t *testing.T) {
	k := newKiosk(t).StartOnline()
	k.Fanatics.SetOutage(sandbox.LoseRequest)
	sale, backup := k.Sell("12", k.Customer(40)), filepath.Join(k.Dir, "backup.db")
	expectExit(t, k.Command("backup", backup), 0, "Sales in it: 1")
	expectExit(t, k.Command("backup", backup), 1, "exists already")
	k.Fanatics.SetOutage(sandbox.NoFault)
	k.Audit()

	journal := filepath.Join(k.StateDir, "journal.db")
	kt.Must(t, os.Truncate(journal, 9000))
	expectExit(t, k.Command("run"), 1, "damaged", "newest backup")
	kt.Must(t, os.Rename(backup, journal))
	k.StartOnline()
	expectExit(t, k.Command("sync"), 0)
	expectSale(t, k.Settled(sale.ID), redeem.AcceptedOffline, redeem.SettlementReview)
	if ledger := k.Fanatics.Ledger(); len(ledger) != 1 {
		t.Errorf("the ledger is %+v", ledger)
	}
}

func TestNoSecretIsInAnyFileLogExportOrReply(t *testing.T) {
	k := newKiosk(t).StartOnline()
	seen := map[string]string{}
	code := k.Customer(40)
	for i, body := range []kt.Body{
		{"code": code[:len(code)-9]}, {"code": k.Fanatics.CodeWith(k.Fanatics.AddCustomer(0), 0, -time.Hour)}, {"code": code, "amount": code}, {code: code}, {"code": code},
	} {
		seen[fmt.Sprint("scan ", i)] = string(k.Post("/v1/scans", body).Body)
	}
	k.Fanatics.Plan("auth", sandbox.LoseReply)
	k.Fanatics.Plan("capture", sandbox.FailAfter)
	sales := tradeADay(t, k)
	for _, path := range []string{"/v1/sales", "/v1/sales/" + string(sales["queued"].ID), "/v1/status", "/v1/report", "/v1/export.csv", "/metrics", "/", "/manager"} {
		reply := k.Get(path)
		seen[path] = fmt.Sprint(reply.Header, string(reply.Body))
	}
	for _, args := range [][]string{
		{"log"}, {"log", "--json"}, {"log", string(sales["queued"].ID)}, {"status"}, {"doctor"}, {"backup", filepath.Join(k.StateDir, "backup.db")},
	} {
		seen[fmt.Sprint(args)] = fmt.Sprint(k.Command(args...))
	}
	k.Stop()
	seen["the log"] = k.Log()
	kt.Must(t, filepath.WalkDir(k.StateDir, func(path string, _ fs.DirEntry, err error) error {
		content, _ := os.ReadFile(path) // the folder itself has none
		seen[path] = string(content)
		return err
	}))
	expectText(t, seen[filepath.Join(k.StateDir, "journal.db")], string(sales["queued"].ID))
	for _, secret := range append(k.Fanatics.Secrets(), kt.Token) {
		// The middle finds a part of an assertion too; all of them begin alike.
		needle := secret[max(0, len(secret)-60):max(len(secret)-30, min(len(secret), 30))]
		for place, content := range seen {
			if strings.Contains(content, needle) {
				t.Errorf("%s holds a secret", place)
			}
		}
	}
}

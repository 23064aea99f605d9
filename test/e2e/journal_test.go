package e2e

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestADamagedSaleStopsNothingIsSaidEverywhereAndIsNeverMadeAgain(t *testing.T) {
	k := newKiosk(t).StartOnline()
	body := kt.Body{"amount": "7", "code": k.Customer(40), "order_id": "to-be-damaged"}
	ring := func() kt.Reply {
		request := kt.NewRequest(http.MethodPost, k.URL+"/v1/sales", body)
		request.Header.Set("Idempotency-Key", "order-1")
		return k.Do(request)
	}
	k.Settled(kt.As[books.Sale](t, ring()).ID)
	k.Fanatics.SetOutage(sandbox.LoseRequest)
	queued := k.Sell("3", k.Customer(40))
	k.Stop()
	path := filepath.Join(k.StateDir, "journal.db")
	content, err := os.ReadFile(path)
	kt.Must(t, err)
	kt.Must(t, os.WriteFile(path, bytes.ReplaceAll(content, []byte(`"requested":"7.00"`), []byte(`"requested":"6.00"`)), 0o600))

	k.Fanatics.SetOutage(sandbox.NoFault)
	k.StartOnline()
	kt.Eventually(t, "the damage is found", func() bool { return hasWarning(k.Status(), warning.JournalDamaged.Code) })
	expectSale(t, k.Settled(queued.ID), redeem.AcceptedOffline, redeem.SettlementCaptured)
	expectSale(t, k.Settled(k.Sell("1", k.Customer(40)).ID), redeem.Approved, redeem.SettlementCaptured)
	expectText(t, string(k.Get("/v1/report?from=yesterday").Body), `"captured":"4.00"`, `"left_out":1`)
	expectExit(t, k.Command("backup", filepath.Join(k.Dir, "backup.db")), 0, "Sales in it: 2", "left out: 1", "repair")
	expectExit(t, k.Command("doctor"), 1, "sale S1 cannot be read", "fancash-kiosk repair")
	expectExit(t, k.Command("repair"), 1, "stop the daemon")
	k.Stop()

	expectExit(t, k.Command("repair"), 0, "Sales in it: 2", `S1, with the idempotency key "order-1"`, "journal.db.damaged-")
	k.StartOnline()
	expectText(t, string(ring().Body), "journal_damaged", "S1, was lost")
	if ledger := k.Fanatics.Ledger(); len(ledger) != 3 || hasWarning(k.Status(), warning.JournalDamaged.Code) {
		t.Errorf("the ledger is %+v, and the warnings are %+v", ledger, k.Status().Warnings)
	}
}

func TestAMovedJournalSellsButLeavesItsQueueAloneUntilItIsAdopted(t *testing.T) {
	for name, c := range map[string]struct {
		move    func(*kt.Kiosk)
		stopped bool
	}{
		"another machine, running": {func(k *kt.Kiosk) { k.Env = []string{journal.MachineVariable + "=another"} }, false},
		"another lane, stopped":    {func(k *kt.Kiosk) { k.Set("site.lane", "4") }, true},
	} {
		t.Run(name, func(t *testing.T) {
			k := newKiosk(t)
			if !c.stopped {
				k.Env = []string{journal.MachineVariable + "=first"}
			}
			k.StartOnline().Fanatics.SetOutage(sandbox.LoseRequest)
			brought := k.Sell("20", k.Customer(40))
			k.Stop()
			k.Fanatics.SetOutage(sandbox.NoFault)
			c.move(k)
			k.StartOnline()
			expectSale(t, k.Settled(k.Sell("1", k.Customer(40)).ID), redeem.Approved, redeem.SettlementCaptured)
			k.Command("sync")
			expectExit(t, k.Command("cancel", string(brought.ID)), 1, "adopt")
			if ledger := k.Fanatics.Ledger(); len(ledger) != 1 || !hasWarning(k.Status(), warning.JournalForeign.Code) {
				t.Errorf("the ledger is %+v, and the warnings are %+v", ledger, k.Status().Warnings)
			}
			if c.stopped {
				k.Stop()
			}
			expectExit(t, k.Command("adopt"), 0, "Adopted")
			if c.stopped {
				k.StartOnline()
			}
			expectSale(t, k.Settled(brought.ID), redeem.AcceptedOffline, redeem.SettlementCaptured)
			expectExit(t, k.Command("adopt"), 0, "nothing to adopt")
			k.Audit()
		})
	}
}

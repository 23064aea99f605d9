package e2e

import (
	"os"
	"path/filepath"
	"testing"

	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/testkit/hubtest"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestAJoinedLaneTakesAnotherLanesReturnDoesWithoutItsSecretAndLeaves(t *testing.T) {
	if testing.Short() {
		t.Skip("left out under -short")
	}
	k := newKiosk(t).StartOnline()
	hub := hubtest.StartForKiosks(t, k.Fanatics)
	expectText(t, k.Command("join", "fancash1.oops").Stderr, "mistyped")
	hub.Enrol(k)
	other, id := hub.Sold(k, "20")
	if limit := k.Status().Offline.MaxSale; limit != 77*redeem.Dollar {
		t.Errorf("the lane's cap is %s; want the hub's", limit)
	}
	refunded := func(dollars redeem.Amount) {
		t.Helper()
		kt.Eventually(t, "the lane that made the sale has the refund", func() bool { return other.Settled(id).Refunded == dollars*redeem.Dollar })
	}
	expectText(t, k.Command("refund", string(id), "--amount", "3").Stdout, string(id))
	refunded(3)

	hub.SetAway(true)
	kt.Eventually(t, "the lane misses its hub", func() bool { return k.Status().Hub.State == hubclient.Away })
	if waiting := kt.As[books.Sale](t, k.Post("/v1/sales/"+string(id)+"/refunds", kt.Body{"amount": "4"})); waiting.Refunds[len(waiting.Refunds)-1].State != books.RefundPending {
		t.Errorf("the refund is shown as %+v", waiting)
	}
	expectText(t, k.Command("status").Stdout, "wait here for the hub: 1")
	expectText(t, k.Command("leave").Stderr, "has not left")
	k.Stop()
	kt.Must(t, os.WriteFile(filepath.Join(k.Dir, "client-secret"), nil, 0o600))
	hub.SetAway(false)
	if sold := k.StartOnline().Sell("5", k.Customer(10)); k.Settled(sold.ID).Captured != 5*redeem.Dollar {
		t.Errorf("without the secret the sale is %+v", sold)
	}
	refunded(7)

	k.Stop()
	expectText(t, k.Command("leave").Stdout, "has left its hub")
	expectText(t, k.Command("leave").Stdout, "has joined no hub")
	expectText(t, other.Command("leave").Stdout, "has left its hub")
	if status := other.Status(); status.Hub != nil {
		t.Errorf("after leaving, the status has %+v", status.Hub)
	}
}

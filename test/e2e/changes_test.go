package e2e

import (
	"net/http"
	"slices"
	"testing"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestTheFeedNamesAnOfflineSaleThatIsCollectedOrLostAfterARestart(t *testing.T) {
	k := newKiosk(t).StartOnline()
	k.Settled(k.Sell("1", k.Customer(40)).ID)
	k.Fanatics.SetOutage(sandbox.Fail)
	spender := k.Fanatics.AddCustomer(20 * redeem.Dollar)
	collected, lost := k.Sell("3", k.Customer(40)), k.Sell("9", k.Fanatics.Code(spender))
	page := kt.As[booksapi.Changes](t, k.Get("/v1/changes?wait=5m"))
	if len(page.Sales) != 3 {
		t.Fatalf("the feed starts with %+v", page.Sales)
	}
	k.Kill()
	k.Start()
	k.Fanatics.SetBalance(spender, 0)
	k.Fanatics.SetOutage(sandbox.NoFault)

	known := map[redeem.SaleID]redeem.Settlement{}
	for known[collected.ID] != redeem.SettlementCaptured || known[lost.ID] != redeem.SettlementUncollected {
		page = kt.As[booksapi.Changes](t, k.Get("/v1/changes?wait=20s&after="+page.Cursor))
		if len(page.Sales) == 0 {
			t.Fatalf("the feed ended with %v", known)
		}
		for _, changed := range page.Sales {
			known[changed.ID] = changed.Settlement
		}
	}
	if len(known) != 2 {
		t.Errorf("the feed named %v", known)
	}
	expectText(t, string(k.Get("/v1/changes?wait=10ms&after="+page.Cursor).Body), `"sales":[]`, page.Cursor)

	other := kt.NewWithSandbox(t, k.Fanatics).Start()
	expectText(t, string(other.Get("/v1/changes?after="+page.Cursor).Body), `"status":400`, "foreign_cursor", "leave after out")
	k.Audit()
}

func TestARefundIsFoundByItsKeyAndRefundableIsWhatARefundMayAsk(t *testing.T) {
	k := newKiosk(t).StartOnline()
	refund := func(id redeem.SaleID, key, amount string) kt.Reply {
		request := kt.NewRequest(http.MethodPost, k.URL+"/v1/sales/"+string(id)+"/refunds", kt.Body{"amount": amount})
		request.Header.Set("Idempotency-Key", key)
		return k.Do(request)
	}
	expectRefunds := func(sale books.Sale, want ...string) {
		t.Helper()
		var got []string
		for _, r := range sale.Refunds {
			got = append(got, r.Key+" "+r.Amount.String()+" "+string(r.State))
		}
		if !slices.Equal(got, want) {
			t.Errorf("the refunds are %q, want %q", got, want)
		}
	}

	online := k.Sell("10", k.Customer(40))
	expectText(t, online.Refundable.String(), "10.00")
	refund(online.ID, "first", "1")
	refund(online.ID, "second", "2")
	expectRefunds(kt.As[books.Sale](t, refund(online.ID, "first", "1")), "first 1.00 paid", "second 2.00 paid")

	k.Fanatics.SetOutage(sandbox.Fail)
	queued := k.Sell("10", k.Customer(40))
	expectText(t, queued.Refundable.String(), "10.00")
	expectText(t, string(refund(queued.ID, "first", "4").Body), `"refundable":"6.00"`)
	expectText(t, string(refund(queued.ID, "too much", "6.01").Body), "refund_too_large")
	expectExit(t, k.Command("refund", string(queued.ID), "--all", "--key", "rest"), 0)
	expectRefunds(kt.As[books.Sale](t, refund(queued.ID, "first", "4")), "first 4.00 deducted", "rest 6.00 deducted")
	expectText(t, string(k.Get("/v1/sales/"+string(queued.ID)+"/receipt").Body), `"label":"Taken off","text":"$6.00"`, `"key":"rest"`)
}

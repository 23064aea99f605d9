package e2e

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"fancash-kiosk/internal/kiosk/web/tillapi"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func TestATillNamesTheScanThatPays(t *testing.T) {
	k := newKiosk(t).StartOnline()
	code := k.Customer(40)
	scan := func() tillapi.Customer { return kt.As[tillapi.Customer](t, k.Post("/v1/scans", kt.Body{"code": code})) }
	cleared := scan()
	if got := k.Status().ScanID; got != cleared.ScanID || got == "" {
		t.Errorf("the status has the scan %q; want %q", got, cleared.ScanID)
	}
	k.Do(kt.NewRequest(http.MethodDelete, k.URL+"/v1/scans/current", nil))
	expectText(t, string(k.Post("/v1/sales", kt.Body{"amount": "5", "scan_id": cleared.ScanID}).Body), `"code":"scan_gone"`)

	paid := kt.As[books.Sale](t, k.Post("/v1/sales", kt.Body{"amount": "5", "scan_id": scan().ScanID}))
	if looking := scan(); looking.Paid == nil || looking.Paid.SaleID != paid.ID || k.Status().ScanID != "" || *paid.BalanceAfter != 35*redeem.Dollar {
		t.Errorf("after paying %+v the customer is %+v", paid, looking)
	}
	k.Post("/v1/scans", kt.Body{"code": k.Customer(40)})
	if reply := k.Post("/v1/sales?wait=0s", kt.Body{"amount": "5", "fresh_scan": true}); reply.Status != http.StatusAccepted {
		t.Errorf("a sale that wants a fresh scan gave %d %s", reply.Status, reply.Body)
	}
}

func TestAReplayIsMarkedAndAClashNamesTheEarlierSale(t *testing.T) {
	k := newKiosk(t).StartOnline()
	fan := k.Fanatics.AddCustomer(40 * redeem.Dollar)
	send := func(code string) kt.Reply {
		req := kt.NewRequest(http.MethodPost, k.URL+"/v1/sales", kt.Body{"amount": "9", "code": code})
		req.Header.Set("Idempotency-Key", "1001")
		return k.Do(req)
	}
	code := k.Fanatics.Code(fan)
	first, again, clash := send(code), send(code), send(k.Fanatics.Code(fan))
	if a, b := first.Header.Get("Idempotent-Replayed"), again.Header.Get("Idempotent-Replayed"); a != "" || b != "true" {
		t.Errorf("the marks are %q and %q", a, b)
	}
	id := kt.As[books.Sale](t, first).ID
	clash.Status = http.StatusOK // so that it is decoded
	if problem := kt.As[rest.Problem](t, clash); problem.Status != http.StatusUnprocessableEntity || problem.SaleID != id {
		t.Errorf("the clash is %s; want it to name %s", clash.Body, id)
	}
}

func TestShortLivedCodesAndAStrangeIssuerAreShownToTheTech(t *testing.T) {
	t.Parallel()
	k := kt.New(t, sandbox.Options{AssertionLifetime: 5 * time.Minute}).Set("fanatics.issuer", "https://other.example").StartOnline()
	expectText(t, k.Sell("1", k.Customer(1)).Reason.Message, "doctor")
	if !hasWarning(k.Status(), warning.CodesShortLived.Code) {
		t.Errorf("the status is %+v", k.Status())
	}
	issuer := fmt.Sprintf("its iss is %q", sandbox.RedirectURI)
	k.Stop()
	expectExit(t, k.Command("doctor"), 1, issuer, "codes live only 5m0s")
	certify := func() kt.Result { return kt.Run(t, k.Customer(1), "certify", "-", "--yes", "--config", k.ConfigPath) }
	expectExit(t, certify(), 1, issuer)
	k.Set("fanatics.issuer", sandbox.RedirectURI)
	expectExit(t, certify(), 0, "a code lives 5m0s, less than offline.max_duration")
}

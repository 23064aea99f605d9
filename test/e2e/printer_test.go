package e2e

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/internal/testkit/printertest"
)

func TestATillPrintsReceiptsAndAPrintersTroubleIsOnlyAWarning(t *testing.T) {
	t.Parallel()
	printer := printertest.New(t)
	k := kiosktest.New(t, sandbox.Options{}).Set("printer.address", printer.Address).Set("printer.columns", "32").Set("site.languages", "en,es").StartOnline()
	printOK := func(path string, body kiosktest.Body) {
		t.Helper()
		if reply := k.Post(path+"/print", body); reply.Status != http.StatusNoContent {
			t.Fatalf("%s: %d %s", path, reply.Status, reply.Body)
		}
	}
	warns := func(spec warning.Spec) bool {
		return slices.ContainsFunc(k.Status().Warnings, func(w warning.Warning) bool { return w.Code == spec.Code })
	}
	sold := k.Settled(k.Sell("12.50", k.Customer(50)).ID)
	path := "/v1/sales/" + string(sold.ID)

	printer.SwitchOff()
	if reply := k.Post(path+"/print", nil); reply.Code() != sale.ReasonPrinterFailed || !warns(warning.PrinterLost) {
		t.Errorf("with the printer off: %s, and %v", reply.Body, k.Status().Warnings)
	}
	printer.Set(printertest.NoPaper)
	printer.SwitchOn()
	if reply := k.Post(path+"/print", nil); reply.Code() != sale.ReasonPrinterFailed || !warns(warning.PrinterNoPaper) {
		t.Errorf("without paper: %s, and %v", reply.Body, k.Status().Warnings)
	}
	if next := k.Sell("1", k.Customer(50)); next.Outcome != sale.Approved {
		t.Errorf("a sale meanwhile is %s", next.Outcome)
	}
	for _, command := range []string{"status", "doctor"} {
		if out := k.Command(command).Stdout; !strings.Contains(out, "out of paper") {
			t.Errorf("%s says:\n%s", command, out)
		}
	}

	printer.Set(printertest.Ready)
	printOK(path, nil)
	if warns(warning.PrinterNoPaper) {
		t.Error("the warning stays")
	}
	k.Post(path+"/refunds", kiosktest.Body{"amount": "2"})
	printOK(path, kiosktest.Body{"refund": 0})
	if reply := k.Post(path+"/print", kiosktest.Body{"refund": 1}); reply.Code() != sale.ReasonBadRequest {
		t.Errorf("a refund that the sale lacks: %s", reply.Body)
	}
	closePath := "/v1/closes/" + string(kiosktest.As[books.Close](t, k.Post("/v1/closes", nil)).ID)
	printOK(closePath, nil)

	papers := printer.Await(3)
	for i, want := range []string{"Paid with FanCash / Pagado con FanCash $12.50", "Refund / Reembolso $2.00", "Refunded (1) $2.00"} {
		if !strings.Contains(papers[i].Text(), want) {
			t.Errorf("want %q in:\n%s", want, strings.Join(papers[i].Rows, "\n"))
		}
	}
	if papers[0].QRCode != string(sold.ID) {
		t.Errorf("the receipt's code is %q", papers[0].QRCode)
	}
	for _, line := range kiosktest.As[books.Receipts](t, k.Get(closePath+"/receipt")).Lines {
		if !strings.Contains(papers[2].Text(), line.Label) {
			t.Errorf("the close's paper lacks %q", line.Label)
		}
	}
}

func TestALaneWithoutAPrinterRefusesToPrint(t *testing.T) {
	t.Parallel()
	k := kiosktest.New(t, sandbox.Options{}).StartOnline()
	sold := k.Sell("1", k.Customer(50))
	if reply := k.Post("/v1/sales/"+string(sold.ID)+"/print", nil); reply.Code() != sale.ReasonNoPrinter {
		t.Errorf("got %d %s", reply.Status, reply.Body)
	}
}

package e2e

import (
	"net/http"
	"testing"

	"github.com/creack/pty"

	"fancash-kiosk/internal/shared/books"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

func TestATillsFailedReadWaitsForAFreshScan(t *testing.T) {
	k := newKiosk(t).StartOnline()
	for _, c := range []struct {
		sent  kt.Body
		waits bool
	}{
		{kt.Body{"code": ""}, true},
		{kt.Body{"scan_id": ""}, true},
		{kt.Body{"code": "", "scan_id": "", "fresh_scan": true}, true},
		{kt.Body{"code": nil, "scan_id": nil}, false},
		{kt.Body{"code": k.Customer(40), "scan_id": ""}, false},
	} {
		k.Post("/v1/scans", kt.Body{"code": k.Customer(40)}) // somebody looks at their balance
		c.sent["amount"] = "5"
		reply := k.Post(map[bool]string{true: "/v1/sales?wait=100ms", false: "/v1/sales"}[c.waits], c.sent)
		sale := kt.As[books.Sale](t, reply)
		if (reply.Status == http.StatusAccepted) != c.waits || (len(sale.History) == 1) != c.waits {
			t.Fatalf("%v gave %d %s", c.sent, reply.Status, reply.Body)
		}
		if c.waits {
			k.Post("/v1/scans", kt.Body{"code": k.Customer(3)})
			if paid := k.Settled(sale.ID); paid.Captured != 3*redeem.Dollar {
				t.Errorf("the next customer paid %s of the $3 that they have", paid.Captured)
			}
		}
	}
	k.Audit()
}

func TestAPhoneLeftUnderASerialScannerPaysOnce(t *testing.T) {
	k := newKiosk(t)
	device, port, err := pty.Open()
	kt.Must(t, err)
	defer device.Close()
	kt.Must(t, port.Close())
	k.Set("scanner.serial", port.Name()).Set("scanner.repeat_window", "1m").StartOnline()
	kt.Eventually(t, "the scanner is open", func() bool { return k.Status().Serial.State == scanner.Working })
	read := func(text string) {
		_, err := device.WriteString(text + "\r")
		kt.Must(t, err)
	}
	ringUp := func(amount string) books.Sale {
		return kt.As[books.Sale](t, k.Post("/v1/sales?wait=0", kt.Body{"amount": amount}))
	}
	resting := k.Customer(100)
	first := ringUp("10")
	read(resting)
	k.Settled(first.ID)

	second := ringUp("80")
	read("TICKET-4471") // so that the scanner's own filter does not take the next read for a repeat
	read(resting)
	read(k.Customer(70))
	if paid := k.Settled(second.ID); paid.Captured != 70*redeem.Dollar {
		t.Errorf("the second sale captured %s; want the $70 of the second customer", paid.Captured)
	}
	k.Audit()
}

package e2e

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fancash-kiosk/internal/shared/books"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// namedTill is what "till add --json" prints.
type namedTill struct {
	Token, Address string
	k              *kt.Kiosk
}

func addTill(t *testing.T, k *kt.Kiosk, args ...string) namedTill {
	t.Helper()
	till := printed[namedTill](t, k.Command(append([]string{"till", "add", "--json"}, args...)...))
	till.k = k
	return till
}

// request makes a request with the till's token. target is a method and a path.
func (n namedTill) request(target, key string, body kt.Body) *http.Request {
	method, path, _ := strings.Cut(target, " ")
	req := kt.NewRequest(method, n.k.URL+path, body)
	req.Header.Set("Authorization", "Bearer "+n.Token)
	req.Header.Set("Idempotency-Key", key)
	return req
}

func (n namedTill) send(target, key string, body kt.Body) kt.Reply {
	n.k.T.Helper()
	return n.k.Do(n.request(target, key, body))
}

func (n namedTill) sale(target, key string, body kt.Body) books.Sale {
	n.k.T.Helper()
	return kt.As[books.Sale](n.k.T, n.send(target, key, body))
}

func expectProblem(t *testing.T, reply kt.Reply, status int, parts ...string) {
	t.Helper()
	if reply.Status != status {
		t.Errorf("%s %s gave %d %s; want %d", reply.Request.Method, reply.Request.URL.Path, reply.Status, reply.Body, status)
	}
	expectText(t, string(reply.Body), parts...)
}

func TestTillsThatUseTheSameKeyGetTheirOwnSalesAndRefunds(t *testing.T) {
	k := newKiosk(t)
	front := addTill(t, k, "=Front") // while the daemon is stopped
	k.StartOnline()
	office, unnamed := addTill(t, k, "Office", "--manager"), namedTill{Token: kt.Token, k: k}
	expectText(t, office.Address, k.URL)
	expectExit(t, k.Command("till", "add", "office"), 1, "already")
	expectExit(t, k.Command("till", "list"), 0, "=Front", "manager's till")
	stored, err := os.ReadFile(filepath.Join(k.Dir, "tills"))
	kt.Must(t, err)
	if strings.Contains(string(stored)+k.Log(), front.Token) {
		t.Error("a token was stored or logged")
	}

	key, order := strings.Repeat("k", redeem.MaxKeyLength), kt.Body{"amount": "5", "cashier": "Cashier 1", "code": k.Customer(40)}
	var sold books.Sale
	for _, till := range []namedTill{unnamed, office, front} {
		sold = till.sale("POST /v1/sales", key, order)
		found := kt.As[books.Page](t, till.send("GET /v1/sales?key="+key, "", nil)).Sales
		if len(found) != 1 || found[0].ID != sold.ID || till.sale("POST /v1/sales", key, order).ID != sold.ID {
			t.Errorf("the key of %s found %+v", sold.ID, found)
		}
	}
	path := "POST /v1/sales/" + string(sold.ID)
	for _, till := range []namedTill{unnamed, office, front, front} {
		sold = till.sale(path+"/refunds", key, kt.Body{"amount": "1"})
	}
	if len(k.Audit()) != 3 || sold.Till != "=Front" || sold.Refunded != 3*redeem.Dollar {
		t.Errorf("the last sale is %+v", sold)
	}
}

func TestANamedTillMayDoOnlyWhatItWasAddedFor(t *testing.T) {
	k := newKiosk(t).StartOnline()
	front, office := addTill(t, k, "=Front"), addTill(t, k, "Office", "--manager")
	sold := k.Settled(front.sale("POST /v1/sales", "1", kt.Body{"amount": "5", "cashier": "Cashier 1", "code": k.Customer(40)}).ID)
	path := "POST /v1/sales/" + string(sold.ID)
	for _, target := range []string{path + "/retry", path + "/resolve", "POST /v1/closes"} {
		expectProblem(t, front.send(target, "", nil), 403, "--manager")
	}
	expectProblem(t, office.send(path+"/retry", "", nil), 409, "cannot_retry")
	expectProblem(t, office.send(path+"/cancel", "", nil), 403, "not_own_sale")
	expectText(t, string(office.send(path+"/refunds", "1", kt.Body{"amount": "1"}).Body), `"by":"Cashier 1 (till =Front)"`, `"by":"(till Office)"`)
	expectSale(t, front.sale(path+"/cancel", "", nil), redeem.Cancelled, redeem.SettlementRefunded)
	expectText(t, kt.As[books.Close](t, office.send("POST /v1/closes", strings.Repeat("k", 255), kt.Body{"by": "Manager 1"})).By, "Manager 1 (till Office)")
	expectText(t, string(front.send("GET /v1/export.csv", "", nil).Body), ",till,stand\r\n", ",'=Front,\r\n")

	waiting := front.sale("POST /v1/sales?wait=0", "2", kt.Body{"amount": "4", "fresh_scan": true})
	expectProblem(t, office.send("POST /v1/sales", "2", kt.Body{"amount": "80", "fresh_scan": true}), 409, "lane_busy")
	expectProblem(t, office.send("POST /v1/scans", "", kt.Body{"code": k.Customer(90)}), 409, "lane_busy")
	expectProblem(t, office.send("DELETE /v1/scans/current", "", nil), 409, "lane_busy")
	expectProblem(t, k.Post("/v1/sales", kt.Body{"amount": "80"}), 409, "lane_busy")
	expectProblem(t, onScreen(k, "/sales", kt.Body{"after": waiting.ID, "amount": "80"}), 409, "lane_busy")
	expectProblem(t, office.send("POST /v1/sales/"+string(waiting.ID)+"/cancel", "", nil), 403, "not_own_sale")
	office.sale("POST /v1/sales/cancel", "2", nil) // its own key
	front.send("POST /v1/scans", "", kt.Body{"code": k.Customer(90)})
	expectSale(t, k.Settled(waiting.ID), redeem.Approved, redeem.SettlementCaptured)

	kt.Must(t, os.WriteFile(filepath.Join(k.Dir, "tills"), []byte("[{"), 0o600))
	expectProblem(t, front.send("GET /v1/status", "", nil), 500, "bad_tills_file")
	expectExit(t, k.Command("till", "list"), 1, "not a list of tills")
	k.Status() // the token in api.token_file does not depend on that file
}

func TestRemovingATillEndsItsRequestsAndItsWaitingSale(t *testing.T) {
	k := newKiosk(t).StartOnline()
	till := addTill(t, k, "Front")
	events, err := (&http.Client{Timeout: kt.Patience}).Do(till.request("GET /v1/events", "", nil))
	kt.Must(t, err)
	defer events.Body.Close()
	replies := make(chan kt.Reply)
	go func() {
		reply, _ := kt.Try(till.request("POST /v1/sales?wait=5m", "1", kt.Body{"amount": "4"})) // a failure gives an empty reply
		replies <- reply
	}()
	kt.Eventually(t, "the sale is waiting", func() bool { return strings.Contains(string(k.Get("/v1/sales").Body), "waiting") })
	expectExit(t, k.Command("till", "remove", "front"), 0, "Removed")
	expectProblem(t, till.send("GET /v1/status", "", nil), 401, "removed", "till add")
	expectText(t, string((<-replies).Body), `"outcome":"cancelled"`)
	_, err = io.Copy(io.Discard, events.Body)
	kt.Must(t, err)
	expectExit(t, k.Command("till", "remove", "front"), 1, "no till is called")

	unwatched := addTill(t, k, "Front").sale("POST /v1/sales?wait=0", "2", kt.Body{"amount": "4"})
	expectExit(t, k.Command("till", "remove", "Front"), 0)
	expectSale(t, k.Settled(unwatched.ID), redeem.Cancelled, redeem.SettlementNone)
}

func TestATillGivesUpByItsKeyAloneAlsoAcrossAKill(t *testing.T) {
	k := newKiosk(t).StartOnline()
	till, order := addTill(t, k, "Front"), kt.Body{"amount": "5", "code": k.Customer(40)}
	expectSale(t, till.sale("POST /v1/sales/cancel", "late", nil), redeem.Cancelled, redeem.SettlementNone)
	expectText(t, string(till.send("GET /v1/sales?key=late", "", nil).Body), `"sales":[]`)
	expectText(t, string(k.Get("/v1/report").Body), `"sales":0`, `"cancelled":0`)
	k.Kill()
	k.StartOnline()
	expectSale(t, till.sale("POST /v1/sales", "late", order), redeem.Cancelled, redeem.SettlementNone)

	k.Settled(till.sale("POST /v1/sales", "paid", order).ID)
	expectSale(t, till.sale("POST /v1/sales/cancel", "paid", nil), redeem.Cancelled, redeem.SettlementRefunded)
	expectProblem(t, till.send("POST /v1/sales/cancel", "", nil), 400, "Idempotency-Key is missing")
	expectProblem(t, till.send("GET /v1/sales?key=", "", nil), 400, "1 to 255")
	expectProblem(t, k.Get("/v1/sales?key=Front%1Fpaid"), 400, "1 to 255")
	expectProblem(t, till.send("GET /v1/sales?key=paid&outcome=approved", "", nil), 400, "without other filters")
	k.Audit()
}

func onScreen(k *kt.Kiosk, path string, body kt.Body) kt.Reply {
	k.T.Helper()
	req := kt.NewRequest(http.MethodPost, k.URL+"/cashier"+path, body)
	req.Header.Set("Content-Type", "application/json")
	return k.Do(req)
}

func TestTheScreensRoutesDoNotChangeATillsPaidSale(t *testing.T) {
	k := newKiosk(t).StartOnline()
	for _, till := range []namedTill{addTill(t, k, "Front"), {Token: kt.Token, k: k}} {
		part := till.sale("POST /v1/sales", "1", kt.Body{"amount": "20", "order_id": "A-1", "code": k.Customer(4)})
		expectProblem(t, onScreen(k, "/sales", kt.Body{"after": part.ID, "amount": "16", "order_id": "A-1", "confirmed": true}), 403, "not_own_sale")
		expectProblem(t, onScreen(k, "/sales/"+string(part.ID)+"/cancel", nil), 403, "not_own_sale")
		expectSale(t, k.Settled(part.ID), redeem.Approved, redeem.SettlementCaptured)

		waiting := till.sale("POST /v1/sales?wait=0", "2", kt.Body{"amount": "3"})
		onScreen(k, "/sales/"+string(waiting.ID)+"/cancel", nil)
		expectSale(t, k.Settled(waiting.ID), redeem.Cancelled, redeem.SettlementNone)
	}
}

func TestOnlyATillsOwnOriginMayUseItsToken(t *testing.T) {
	const origin, otherOrigin = "https://till.example", "https://other.example"
	k := newKiosk(t).StartOnline()
	web, other := addTill(t, k, "Web", "--origin", "HTTPS://Till.example:443/"), addTill(t, k, "Other", "--origin", otherOrigin)
	expectExit(t, k.Command("till", "add", "Bad", "--origin", "*"), 1, "like https://")
	for _, c := range []struct {
		token, origin, target string
		status                int
		readable              bool
		says                  string
	}{
		{web.Token, origin, "GET /v1/status", 200, true, ""},
		{web.Token, "", "GET /v1/status", 200, false, ""},
		{"", origin, "OPTIONS /v1/sales", 204, true, ""},
		{"wrong", origin, "GET /v1/status", 401, true, "till add"},
		{other.Token, origin, "GET /v1/status", 403, true, "--origin"},
		{kt.Token, origin, "GET /v1/status", 403, true, "--origin"},
		{web.Token, origin, "GET /v1/nothing", 404, true, "no such route"},
		{web.Token, origin + ":8443", "GET /v1/status", 403, false, "--origin " + origin + ":8443"},
		{"", "null", "OPTIONS /v1/sales", 403, false, "another site"},
		{web.Token, origin, "OPTIONS /cashier/sales", 403, false, "another site"},
		{web.Token, origin, "GET /manager/api/session", 403, false, "another site"},
		{web.Token, origin, "GET /metrics", 403, false, "another site"},
	} {
		req := namedTill{Token: c.token, k: k}.request(c.target, "", nil)
		req.Header.Set("Origin", c.origin)
		req.Header.Set("Access-Control-Request-Method", "POST")
		req.Header.Set("Access-Control-Request-Private-Network", "true")
		reply := k.Do(req)
		expectProblem(t, reply, c.status, c.says)
		allowed := reply.Header.Get("Access-Control-Allow-Origin")
		if (allowed != "") != c.readable || (c.readable && (allowed != c.origin || reply.Header.Get("Vary") != "Origin")) {
			t.Errorf("%s from %q has the headers %v", c.target, c.origin, reply.Header)
		}
		if c.status == http.StatusNoContent {
			expectText(t, reply.Header.Get("Access-Control-Allow-Private-Network"), "true")
		}
	}
}

package e2e

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers/legacy"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/internal/testkit/printertest"
	"fancash-kiosk/redeem"
)

func TestEveryRouteAnswersAsTheOpenAPIFileSays(t *testing.T) {
	k := newKiosk(t).Set("printer.address", printertest.New(t).Address).StartOnline()
	spec, err := openapi3.NewLoader().LoadFromData(k.Get("/openapi.yaml").Body)
	kt.Must(t, err)
	router, err := legacy.NewRouter(spec)
	kt.Must(t, err)
	untried := map[string]bool{}
	for path, item := range spec.Paths.Map() {
		for method, operation := range item.Operations() {
			if !strings.HasPrefix(path, "/demo/") { // demo_test.go tries those
				untried[method+" "+path] = true
			}
			for _, response := range operation.Responses.Map() {
				for _, content := range response.Value.Content {
					kt.ForbidExtras(content.Schema)
				}
			}
		}
	}
	delete(untried, "GET /v1/events") // it never ends; the SIGTERM test reads it
	check := func(reply kt.Reply, status int) kt.Reply {
		t.Helper()
		route, params, err := router.FindRoute(reply.Request)
		kt.Must(t, err)
		delete(untried, route.Method+" "+route.Path)
		kt.Must(t, openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
			RequestValidationInput: &openapi3filter.RequestValidationInput{Request: reply.Request, PathParams: params, Route: route},
			Status:                 reply.Status, Header: reply.Header, Body: io.NopCloser(bytes.NewReader(reply.Body)),
			Options: &openapi3filter.Options{IncludeResponseStatus: true},
		}))
		if reply.Status != status {
			t.Fatalf("%s %s gave %d %s; want %d", route.Method, route.Path, reply.Status, reply.Body, status)
		}
		return reply
	}
	pathOf := func(reply kt.Reply) string { return "/v1/sales/" + string(kt.As[books.Sale](t, reply).ID) }

	expectText(t, string(check(k.Post("/v1/scans", kt.Body{"code": k.Customer(40)}), 200).Body), `"balance":"40.00"`)
	expectText(t, string(check(k.Get("/v1/scans/current"), 200).Body), `"balance":"40.00"`)
	sale := pathOf(check(k.Post("/v1/sales", kt.Body{"amount": "50", "order_id": "A-1", "cashier": "Cashier 1"}), 200))
	expectText(t, string(check(k.Post(sale+"/refunds", kt.Body{"amount": "5", "reason": "torn"}), 200).Body), `"remaining":"10.00"`, `"refunded":"5.00"`)
	check(k.Post(sale+"/refunds", kt.Body{"amount": "35.01"}), 422)
	expectText(t, string(check(k.Post(sale+"/cancel", nil), 200).Body), `"settlement":"refunded"`)
	check(k.Post(pathOf(check(k.Post("/v1/sales?wait=0s", kt.Body{"amount": "1"}), 202))+"/cancel", kt.Body{"by": "Cashier 1"}), 200)
	check(k.Post("/v1/sales", kt.Body{"amount": "1", "code": "TICKET"}), 200)
	check(k.Post("/v1/scans", kt.Body{"code": "TICKET"}), 422)
	check(k.Post("/v1/sales/cancel", nil), 200)
	check(k.Get("/v1/sales?key=unused"), 200)
	check(k.Do(kt.NewRequest(http.MethodDelete, k.URL+"/v1/scans/current", nil)), 204)

	expectText(t, string(check(k.Get("/v1/scans/current"), 404).Body), "nobody_on_lane")
	check(k.Get(sale+"/receipt"), 200)
	check(k.Get("/v1/changes"), 200)
	check(k.Post(sale+"/retry", nil), 409)
	closed := kt.As[books.Close](t, check(k.Post("/v1/closes", kt.Body{"by": "Manager 1"}), 200))
	for _, path := range []string{"movements", "movements.csv", "closes", "closes/next", "closes/" + string(closed.ID)} {
		check(k.Get("/v1/"+path), 200)
	}
	check(k.Post(sale+"/print", nil), 204)
	check(k.Get("/v1/closes/"+string(closed.ID)+"/receipt"), 200)
	check(k.Post("/v1/closes/"+string(closed.ID)+"/print", nil), 204)
	check(k.Get("/v1/closes/C9-NONE"), 404)

	k.Fanatics.SetOutage(sandbox.Fail)
	fan := k.Fanatics.AddCustomer(20 * redeem.Dollar)
	expectText(t, string(check(k.Post("/v1/scans", kt.Body{"code": k.Fanatics.Code(fan)}), 200).Body), `"balance":null`, `"hint":"20.00"`)
	sale = pathOf(check(k.Post("/v1/sales", kt.Body{"amount": "9"}), 200))
	check(k.Get("/v1/status"), 200)
	k.Fanatics.SetBalance(fan, 4*redeem.Dollar)
	k.Fanatics.SetOutage(sandbox.NoFault)
	k.Fanatics.Plan("capture", sandbox.FailAfter)
	check(k.Post("/v1/sync", nil), 200)
	k.Settled(redeem.SaleID(filepath.Base(sale)))
	expectText(t, string(check(k.Get(sale), 200).Body), `"uncollected":"5.00"`, `"needs_attention":true`, `"trace_ids":["rc-internal"`)
	check(k.Post(sale+"/resolve", kt.Body{"by": "Manager 1", "note": "booked"}), 200)

	first := kt.As[books.Page](t, check(k.Get("/v1/sales?limit=3"), 200))
	if rest := kt.As[books.Page](t, check(k.Get("/v1/sales?limit=3&cursor="+first.Next), 200)); len(rest.Sales) != 1 || rest.Next != "" || rest.Sales[0].OrderID != "A-1" {
		t.Errorf("the second page is %+v", rest)
	}
	check(k.Get("/v1/sales/S9-MISSING"), 404)
	check(k.Post("/v1/customers/identify", kt.Body{"code": k.Fanatics.Code(fan)}), 200)
	for _, path := range []string{"/v1/report", "/v1/export.csv", "/healthz", "/metrics"} {
		check(k.Get(path), 200)
	}
	if len(untried) > 0 {
		t.Errorf("not tried: %v", untried)
	}
}

func TestBadRequestsGetAProblemAndMakeNoSale(t *testing.T) {
	k := newKiosk(t).StartOnline()
	const good = `{"amount":"5"}`
	for _, c := range []struct {
		target, body, header, value string
		status                      int
		says                        string
	}{
		{"POST /v1/sales", good, "Authorization", "", 401, "Bearer"},
		{"POST /v1/sales", good, "Authorization", "Bearer " + kt.Token + "x", 401, "Bearer"},
		{"GET /v1/sales", "", "Authorization", "", 401, "Bearer"},
		{"GET /v1/events", "", "Authorization", "", 401, "Bearer"},
		{"POST /v1/sales", good, "Origin", "http://other.example", 403, "another site"},
		{"GET /metrics", "", "Sec-Fetch-Site", "same-site", 403, "another site"},
		{"GET /healthz", "", "Host", "rebound.example", 403, "Host"},
		{"POST /v1/sales", good, "Idempotency-Key", "", 400, "Idempotency-Key is missing"},
		{"POST /v1/sales", good, "Idempotency-Key", strings.Repeat("k", 256), 400, "at most 255"},
		{"POST /v1/sales?wait=1h", good, "", "", 400, "0s to 5m"},
		{"POST /v1/sales", `{"amount":"12,50"}`, "", "", 400, "like 12.50"},
		{"POST /v1/sales", `{"amount":1250}`, "", "", 400, "JSON string"},
		{"POST /v1/sales", `{"amount":"5","allowpartial":false}`, "", "", 400, "allowpartial"},
		{"POST /v1/sales", `{"amount":"5","order_id":7}`, "", "", 400, "order_id"},
		{"POST /v1/sales", good + good, "", "", 400, "one JSON object"},
		{"POST /v1/sales", `{"amount":"5","code":"` + strings.Repeat("x", 70_000) + `"}`, "", "", 413, "65536 bytes"},
		{"GET /v1/sales?date=3/31/2026", "", "", "", 400, "year-month-day"},
		{"GET /v1/sales?outcome=paid", "", "", "", 400, "accepted_offline"},
		{"GET /v1/sales?limit=5000", "", "", "", 400, "1 to 1000"},
		{"GET /v1/changes?after=17", "", "", "", 400, "leave after out"},
		{"GET /v1/changes?limit=0", "", "", "", 400, "1 to 1000"},
		{"GET /v1/changes?wait=1h", "", "", "", 400, "0s to 5m"},
		{"GET /v1/sales/S9-MISSING/receipt", "", "", "", 404, "no sale"},
		{"GET /v1/snapshot", "", "", "", 404, "no such route"},
		{"PUT /v1/sales", "", "", "", 405, "GET or POST"},
	} {
		method, path, _ := strings.Cut(c.target, " ")
		req := kt.NewRequest(method, k.URL+path, nil)
		req.Body, req.ContentLength = io.NopCloser(strings.NewReader(c.body)), int64(len(c.body))
		if c.header == "Host" {
			req.Host = c.value
		} else if c.header != "" {
			req.Header.Set(c.header, c.value)
		}
		reply := k.Do(req)
		if reply.Status != c.status || reply.Code() == "" || reply.Header.Get("Content-Type") != "application/problem+json" || !strings.Contains(string(reply.Body), c.says) {
			t.Errorf("%s %.40s %s gave %d %s", c.target, c.body, c.header, reply.Status, reply.Body)
		}
	}
	if sales := k.Audit(); len(sales) > 0 {
		t.Errorf("%d sales were made", len(sales))
	}
}

func TestOpenStreamsAreLimitedAndSalesGoOn(t *testing.T) {
	k := newKiosk(t).StartOnline()
	for open := 0; ; open++ {
		resp, err := http.DefaultClient.Do(kt.NewRequest(http.MethodGet, k.URL+"/v1/events", nil))
		kt.Must(t, err)
		t.Cleanup(func() { _ = resp.Body.Close() })
		if resp.StatusCode == http.StatusTooManyRequests {
			break
		}
		if open == 32 {
			t.Fatal("a 33rd stream was opened")
		}
	}
	expectSale(t, k.Settled(k.Sell("5", k.Customer(40)).ID), redeem.Approved, redeem.SettlementCaptured)
}

func TestWithACertificateTheKioskServesTLSUnderItsNames(t *testing.T) {
	k := newKiosk(t)
	donor := httptest.NewTLSServer(nil) // its certificate is for example.com and 127.0.0.1
	defer donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	kt.Must(t, err)
	for name, block := range map[string]*pem.Block{"cert": {Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}, "key": {Type: "PRIVATE KEY", Bytes: key}} {
		kt.Must(t, os.WriteFile(filepath.Join(k.Dir, name), pem.EncodeToMemory(block), 0o600))
		k.Set("api.tls_"+name+"_file", name)
	}
	k.Start()
	roots := x509.NewCertPool()
	roots.AddCert(donor.Certificate())
	client := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}}}
	for host, want := range map[string]int{"example.com": 200, "other.example": 403} {
		req := kt.NewRequest(http.MethodGet, k.URL+"/v1/status", nil)
		req.Host = host
		resp, err := client.Do(req)
		kt.Must(t, err)
		kt.Must(t, resp.Body.Close())
		if resp.StatusCode != want {
			t.Errorf("%s gave %d; want %d", host, resp.StatusCode, want)
		}
	}
}

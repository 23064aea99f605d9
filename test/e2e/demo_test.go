package e2e

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"fancash-kiosk/internal/shared/books"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// The example till's test in test/browser goes through every fault and every refund state.

// demoRequests has a good body for each route of the test mode.
var demoRequests = map[string]kt.Body{
	"POST /demo/customers": {"balance": "7.25"},
	"POST /demo/phone":     {"kind": "expired"},
	"POST /demo/network":   {"up": true},
	"POST /demo/fault":     {"fault": "none"},
	"GET /demo/ledger":     nil,
}

func TestARealLaneServesNoRouteOfTheTestMode(t *testing.T) {
	k := newKiosk(t).Start()
	for route, body := range demoRequests {
		method, path, _ := strings.Cut(route, " ")
		if reply := k.Do(kt.NewRequest(method, k.URL+path, body)); reply.Status != http.StatusNotFound {
			t.Errorf("%s gave %d %s", route, reply.Status, reply.Body)
		}
	}
}

func TestTheTestModeAnswersAsTheOpenAPIFileSaysAndOnlyToItsTills(t *testing.T) {
	t.Parallel()
	const origin = "http://localhost:3000"
	demo := kt.StartDemo(t, "--origin", origin)
	expectText(t, demo.Welcome, origin, "demo-web-token")
	spec, err := openapi3.NewLoader().LoadFromData(demo.Get("/openapi.yaml").Body)
	kt.Must(t, err)
	for path, item := range spec.Paths.Map() {
		for method := range item.Operations() {
			if _, tried := demoRequests[method+" "+path]; strings.HasPrefix(path, "/demo/") && !tried {
				t.Errorf("%s %s is not tried", method, path)
			}
		}
	}
	for route, body := range demoRequests {
		method, path, _ := strings.Cut(route, " ")
		send := func(token, from string) kt.Reply {
			req := demo.Request(method, path, body)
			req.Header.Set("Authorization", "Bearer "+token)
			req.Header.Set("Content-Type", "application/json")
			req.Header.Set("Origin", from)
			return demo.Do(req)
		}
		reply := send("demo-web-token", origin)
		if reply.Status/100 != 2 || reply.Header.Get("Access-Control-Allow-Origin") != origin {
			t.Errorf("%s gave the web till %d %v %s", route, reply.Status, reply.Header, reply.Body)
		}
		item := spec.Paths.Value(path)
		kt.Must(t, openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
			RequestValidationInput: &openapi3filter.RequestValidationInput{
				Request: reply.Request, Route: &routers.Route{Spec: spec, PathItem: item, Operation: item.GetOperation(method)},
			},
			Status: reply.Status, Header: reply.Header, Body: io.NopCloser(bytes.NewReader(reply.Body)),
		}))
		got := [...]int{send("wrong", "").Status, send("", origin).Status, send("demo-web-token", "http://localhost:3001").Status}
		if got != [...]int{401, 401, 403} {
			t.Errorf("%s gave %v to a wrong token, to a page without a token, and to another origin", route, got)
		}
	}

	for _, c := range []struct {
		route string
		body  kt.Body
		says  string
	}{
		{"customers", kt.Body{"balance": "100000.01"}, "0.00 to 100000.00"},
		{"customers", kt.Body{"balance": "-1"}, "balance must be"},
		{"customers", kt.Body{"hint": "1.005"}, "hint must be"},
		{"phone", nil, "funded, short"},
		{"phone", kt.Body{"kind": "short", "code": "x"}, "not both"},
		{"phone", kt.Body{"code": strings.Repeat("x", 1001)}, "at most 1000 bytes"},
		{"network", nil, "to pull the network"},
		{"fault", kt.Body{"fault": "fire"}, "lose_reply"},
	} {
		if reply := demo.Post("/demo/"+c.route, c.body); reply.Status != http.StatusBadRequest || !bytes.Contains(reply.Body, []byte(c.says)) {
			t.Errorf("%s with %.60v gave %d %s", c.route, c.body, reply.Status, reply.Body)
		}
	}
	expectExit(t, kt.Run(t, "", "demo", "--origin", "localhost:3000"), 1, "--origin", "http://localhost:3000")
}

func TestTheTestModeMakesCustomersWhoAreRefusedOrCannotBeCollected(t *testing.T) {
	t.Parallel()
	demo := kt.StartDemo(t)
	sell := func(customer kt.Body) books.Sale {
		code := kt.As[struct{ Code string }](t, demo.Post("/demo/customers", customer)).Code
		return kt.As[books.Sale](t, demo.Post("/v1/sales", kt.Body{"amount": "9", "code": code}))
	}
	for field, want := range map[string]redeem.ReasonCode{"unverified": "email_unverified", "expired": "code_refused"} {
		if sale := sell(kt.Body{field: true}); sale.Reason == nil || sale.Reason.Code != want {
			t.Errorf("the %s customer's sale is %+v", field, sale)
		}
	}

	demo.Arrange("network", kt.Body{"up": false})
	queued := sell(kt.Body{"balance": "0.00", "hint": "20.00"})
	demo.Arrange("network", kt.Body{"up": true})
	kt.Eventually(t, "the sale is written off", func() bool {
		return kt.As[books.Sale](t, demo.Get("/v1/sales/"+string(queued.ID))).Settlement == redeem.SettlementUncollected
	})
}

func TestNoFaultOfTheTestModeDeniesASaleThatWasMade(t *testing.T) {
	t.Parallel()
	demo := kt.StartDemo(t)
	body := kt.Body{"amount": "9", "code": demo.Customer("7.25")}
	request := func() *http.Request {
		req := demo.Request(http.MethodPost, "/v1/sales", body)
		req.Header.Set("Idempotency-Key", "first")
		return req
	}
	demo.Arrange("fault", kt.Body{"fault": "lose_reply"})
	if reply, err := kt.Try(request()); err == nil {
		t.Fatalf("the reply arrived: %s", reply.Body)
	}
	for _, fault := range []redeem.ReasonCode{"journal_failed", "lane_busy"} {
		demo.Arrange("fault", kt.Body{"fault": fault})
		expectText(t, string(demo.Do(request()).Body), `"approved":"7.25"`, `"remaining":"1.75"`)
		if reply := demo.Post("/v1/sales", body); reply.Code() != fault {
			t.Errorf("a new sale under %s gave %s", fault, reply.Body)
		}
	}
}

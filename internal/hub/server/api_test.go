package server_test

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestTheHubsOwnRoutesAnswerAsItsOpenAPIFileSays(t *testing.T) {
	t.Parallel()
	h := hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, nil)
	trade(t, h, 3)
	h.Silence("2")
	spec, err := openapi3.NewLoader().LoadFromData(h.Get("/openapi.yaml").Body) // this loader refuses a reference to another file
	kt.Must(t, err)
	kt.Must(t, spec.Validate(t.Context()))
	for _, reply := range []kt.Reply{
		h.Get("/v1/status"), h.Get("/v1/sales"), h.Get("/v1/report/lanes?date=all"), h.Get("/v1/lanes"), h.Get("/v1/lanes/retire?lane=2"), h.Get("/healthz"),
		h.Get("/v1/changes"),
		h.Post("/v1/lanes/assign", kt.Body{"lane": "1", "stand": "Beer"}), h.Post("/v1/customers/identify", kt.Body{"code": h.Stadium.Customer(0)}),
		h.Post("/v1/closes", nil), h.Post("/v1/invitations", nil), h.Post("/v1/resume", nil), h.Post("/v1/sync", nil),
		h.Post("/v1/lanes/revoke", kt.Body{"lane": "1"}), h.Post("/v1/lanes/retire", kt.Body{"lane": "2"}),
	} {
		kt.As[any](t, reply)
		item := spec.Paths.Value(reply.Request.URL.Path)
		operation := item.GetOperation(reply.Request.Method)
		kt.ForbidExtras(operation.Responses.Status(http.StatusOK).Value.Content.Get("application/json").Schema)
		if err := openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
			RequestValidationInput: &openapi3filter.RequestValidationInput{Request: reply.Request, Route: &routers.Route{Spec: spec, PathItem: item, Operation: operation}},
			Status:                 reply.Status, Header: reply.Header, Body: io.NopCloser(bytes.NewReader(reply.Body)),
		}); err != nil {
			t.Errorf("%s: %v", reply.Request.URL.Path, err)
		}
	}

	for words, reply := range map[string]kt.Reply{
		"No lane named":  h.Post("/v1/lanes/revoke", kt.Body{"lane": "77"}),
		"Name the lane":  h.Post("/v1/lanes/retire", nil),
		"with its unit":  h.Post("/v1/invitations", kt.Body{"valid_for": "soon"}),
		"up to 30 days":  h.Post("/v1/invitations", kt.Body{"valid_for": "9999h"}),
		"optional port,": h.Post("/v1/invitations", kt.Body{"addresses": []string{"the hub"}}),
	} {
		if reply.Status/100 != 4 || !strings.Contains(string(reply.Body), words) {
			t.Errorf("got %d %s, want a refusal with %q", reply.Status, reply.Body, words)
		}
	}
	kt.Eventually(t, "the metrics count the one lane that is left", func() bool {
		return strings.Contains(string(h.Get("/metrics").Body), "\nfancash_hub_lanes 1\n")
	})
}

func TestASignInAndTheLockOutHoldAtEveryHubProcess(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		a := hubtest.Start(t, where, nil)
		next := func() *hubtest.Hub { // beside it on PostgreSQL, and after it on SQLite
			if where.URL == "" {
				a.Stop()
				a = hubtest.Start(t, where, nil)
				return a
			}
			other := database.Options{URL: where.URL, Dir: inmemory.Dir(t)}
			copyKeys(t, where.Dir, other.Dir)
			return hubtest.Start(t, other, nil)
		}
		var cookie string
		browse := func(h *hubtest.Hub, method, path string, body kt.Body) kt.Reply {
			req := kt.NewRequest(method, h.URL+"/manager/api"+path, body)
			req.Header = http.Header{"Content-Type": {"application/json"}, "Cookie": {cookie}}
			reply, err := kt.Try(req)
			kt.Must(t, err)
			return reply
		}
		signIn := func(h *hubtest.Hub, pin string) kt.Reply {
			return browse(h, http.MethodPost, "/session", kt.Body{"name": "Manager 1", "pin": pin})
		}
		equal(t, "the answer before signing in", browse(a, http.MethodGet, "/lanes", nil).Status, http.StatusUnauthorized)
		cookie, _, _ = strings.Cut(signIn(a, kt.PIN).Header.Get("Set-Cookie"), ";")
		for range 2 {
			equal(t, "the answer to a wrong PIN", signIn(a, "0000").Code(), "wrong_pin")
		}
		b := next()
		equal(t, "the answer at the other process", browse(b, http.MethodGet, "/lanes", nil).Status, http.StatusOK)
		for _, want := range []sale.ReasonCode{"wrong_pin", "wrong_pin", "locked_out"} {
			equal(t, "the answer to a wrong PIN there", signIn(b, "0000").Code(), want)
		}
		equal(t, "the answer to the right PIN", signIn(a, kt.PIN).Code(), "locked_out")
		browse(b, http.MethodDelete, "/session", nil)
		equal(t, "the answer after signing out", browse(a, http.MethodGet, "/lanes", nil).Status, http.StatusUnauthorized)
	})
}

// Command gotill is a till that knows the lane and the hub only through the
// packages that oapi-codegen generates. The test writes them into lane/ and hub/.
package main

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"log"
	"net/http"
	"os"
	"slices"

	"gotill/hub"
	"gotill/lane"
)

var ctx = context.Background()

func main() {
	log.SetFlags(log.Lshortfile)
	atLane := laneTill{client: must(lane.NewClientWithResponses(os.Getenv("LANE_URL"), lane.WithRequestEditorFn(bearer("LANE_TOKEN"))))}
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(must(os.ReadFile("authority.crt")))
	secure := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}}
	atHub := hubTill{client: must(hub.NewClientWithResponses(os.Getenv("HUB_URL"), hub.WithRequestEditorFn(bearer("HUB_TOKEN")), hub.WithHTTPClient(secure)))}

	id := atLane.sellAndRecover()
	atLane.follow(func(s lane.Sale) bool { return s.Id == id && s.Captured == "20.00" })
	expect("the problem", atLane.refund(id, "too much", "21.00").ApplicationproblemJSONDefault.Code, "refund_too_large")
	refunds := *atLane.refund(id, "at the lane", "2.00").JSON200.Refunds
	expect("the refund's key", *refunds[0].Key, "at the lane")
	atLane.follow(func(s lane.Sale) bool { return s.Id == id && s.Refunded == "2.00" })

	atHub.follow(func(s hub.Sale) bool { return s.Id == id && s.Refunded == "2.00" })
	expect("what is left at the hub", must(atHub.client.GetSaleWithResponse(ctx, id, nil)).JSON200.Refundable, "18.00")
	refunded := must(atHub.client.RefundSaleWithResponse(ctx, id, &hub.RefundSaleParams{IdempotencyKey: "at the hub"}, hub.RefundSaleJSONRequestBody{Amount: "3.00"}))
	expect("the status of the hub's refund", refunded.StatusCode(), http.StatusOK)
	atHub.follow(func(s hub.Sale) bool { return s.Id == id && s.Refunded == "5.00" })
	atLane.follow(func(s lane.Sale) bool { return s.Id == id && s.Refunded == "5.00" })
}

type laneTill struct {
	client *lane.ClientWithResponses
	cursor *string
}

func (t *laneTill) sellAndRecover() (id string) {
	sold := t.sell("sale").JSON200
	expect("the outcome", string(sold.Outcome), "approved")
	found := must(t.client.ListSalesWithResponse(ctx, &lane.ListSalesParams{Key: new("sale")})).JSON200
	expect("the sale of the key", found.Sales[0].Id, sold.Id)
	expect("the replay", t.sell("sale").HTTPResponse.Header.Get("Idempotent-Replayed"), "true")
	must(t.client.CancelSaleByKeyWithResponse(ctx, &lane.CancelSaleByKeyParams{IdempotencyKey: "late"}, lane.CancelSaleByKeyJSONRequestBody{}))
	expect("a sale under a cancelled key", string(t.sell("late").JSON200.Outcome), "cancelled")
	return sold.Id
}

func (t *laneTill) sell(key string) *lane.CreateSaleResponse {
	body := lane.CreateSaleJSONRequestBody{Amount: "20.00", Code: new(os.Getenv("CODE"))}
	return must(t.client.CreateSaleWithResponse(ctx, &lane.CreateSaleParams{IdempotencyKey: key}, body))
}

func (t *laneTill) refund(id, key, amount string) *lane.RefundSaleResponse {
	return must(t.client.RefundSaleWithResponse(ctx, id, &lane.RefundSaleParams{IdempotencyKey: key}, lane.RefundSaleJSONRequestBody{Amount: amount}))
}

// follow reads the feed on, until it shows a sale as wanted.
func (t *laneTill) follow(wanted func(lane.Sale) bool) {
	for seen := false; !seen; {
		page := must(t.client.ListChangesWithResponse(ctx, &lane.ListChangesParams{After: t.cursor, Wait: new("30s")})).JSON200
		expect("whether the lane's feed has a change", len(page.Sales) > 0, true)
		t.cursor, seen = &page.Cursor, slices.ContainsFunc(page.Sales, wanted)
	}
}

type hubTill struct {
	client *hub.ClientWithResponses
	cursor *string
}

func (t *hubTill) follow(wanted func(hub.Sale) bool) {
	for seen := false; !seen; {
		page := must(t.client.ListChangesWithResponse(ctx, &hub.ListChangesParams{After: t.cursor, Wait: new("30s")})).JSON200
		expect("whether the hub's feed has a change", len(page.Sales) > 0, true)
		t.cursor, seen = &page.Cursor, slices.ContainsFunc(page.Sales, wanted)
	}
}

// bearer sends the token that is in that environment variable.
func bearer(variable string) func(context.Context, *http.Request) error {
	return func(_ context.Context, r *http.Request) error {
		r.Header.Set("Authorization", "Bearer "+os.Getenv(variable))
		return nil
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}

func expect[T comparable](what string, got, want T) {
	if got != want {
		log.Panicf("%s is %v, want %v", what, got, want)
	}
}

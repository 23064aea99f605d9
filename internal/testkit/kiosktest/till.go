package kiosktest

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"io"
	"net/http"
	"testing"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/redeem"
)

// Body is a JSON request.
type Body map[string]any

// Reply is an HTTP response, read whole.
type Reply struct {
	Request *http.Request
	Status  int
	Header  http.Header
	Body    []byte
}

// As decodes a reply that must be a success.
func As[T any](t testing.TB, r Reply) (value T) {
	t.Helper()
	if r.Status/100 != 2 {
		t.Fatalf("%s %s: %d %s", r.Request.Method, r.Request.URL.Path, r.Status, r.Body)
	}
	Must(t, json.Unmarshal(r.Body, &value))
	return value
}

// Code is the code of a problem document, or empty.
func (r Reply) Code() redeem.ReasonCode {
	var problem struct{ Code redeem.ReasonCode }
	_ = json.Unmarshal(r.Body, &problem) // another body has no code
	return problem.Code
}

// NewRequest is a request from the till, with a fresh idempotency key.
func NewRequest(method, url string, body Body) *http.Request {
	var content []byte
	if body != nil {
		content, _ = json.Marshal(body) // tests pass plain values
	}
	req, err := http.NewRequest(method, url, bytes.NewReader(content))
	if err != nil {
		panic(err)
	}
	req.Header.Set("Authorization", "Bearer "+Token)
	req.Header.Set("Idempotency-Key", rand.Text())
	return req
}

var client = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16}, Timeout: 2 * Patience}

// Try sends a request that may find the daemon gone.
func Try(req *http.Request) (Reply, error) {
	resp, err := client.Do(req)
	if err != nil {
		return Reply{}, err
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	return Reply{req, resp.StatusCode, resp.Header, body}, err
}

// Do sends a request.
func (k *Kiosk) Do(req *http.Request) Reply {
	k.T.Helper()
	reply, err := Try(req)
	Must(k.T, err)
	return reply
}

// Get calls a route as the till.
func (k *Kiosk) Get(path string) Reply {
	k.T.Helper()
	return k.Do(NewRequest(http.MethodGet, k.URL+path, nil))
}

// Post calls a route as the till.
func (k *Kiosk) Post(path string, body Body) Reply {
	k.T.Helper()
	return k.Do(NewRequest(http.MethodPost, k.URL+path, body))
}

// Customer opens an account with so many dollars, and returns its code.
func (k *Kiosk) Customer(dollars redeem.Amount) string {
	return k.Fanatics.Code(k.Fanatics.AddCustomer(dollars * redeem.Dollar))
}

// Sell makes a sale and returns it with its outcome.
func (k *Kiosk) Sell(amount, code string) books.Sale {
	k.T.Helper()
	return As[books.Sale](k.T, k.Post("/v1/sales", Body{"amount": amount, "code": code}))
}

// Settled waits until a sale has its outcome and is no longer pending.
func (k *Kiosk) Settled(id redeem.SaleID) (sale books.Sale) {
	k.T.Helper()
	Eventually(k.T, "sale "+string(id)+" is settled", func() bool {
		sale = As[books.Sale](k.T, k.Get("/v1/sales/"+string(id)))
		return sale.Outcome != redeem.Waiting && sale.Settlement != redeem.SettlementPending
	})
	return sale
}

// Status is the daemon's status.
func (k *Kiosk) Status() health.Status {
	k.T.Helper()
	return As[health.Status](k.T, k.Get("/v1/status"))
}

// AwaitLink waits until the daemon sees the link in that state.
func (k *Kiosk) AwaitLink(state redeem.LinkState) {
	k.T.Helper()
	Eventually(k.T, "the link is "+string(state), func() bool { return k.Status().Link.State == state })
}

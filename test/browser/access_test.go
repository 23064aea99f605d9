package browser

import (
	"bufio"
	"net/http"
	"strings"
	"sync"
	"testing"

	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// asScreen is a request as the pages send it: JSON, and no till's token.
func asScreen(k *kiosktest.Kiosk, method, path string, body kiosktest.Body, cookies ...*http.Cookie) *http.Request {
	req := kiosktest.NewRequest(method, k.URL+path, body)
	req.Header.Del("Authorization")
	req.Header.Set("Content-Type", "application/json")
	for _, cookie := range cookies {
		req.AddCookie(cookie)
	}
	return req
}

func signInRequest(k *kiosktest.Kiosk, pin string) *http.Request {
	return asScreen(k, http.MethodPost, "/manager/api/session", kiosktest.Body{"name": "Manager 1", "pin": pin})
}

// atOnce sends a request many times in parallel, and counts the replies by status.
func atOnce(t *testing.T, times int, request func() *http.Request) map[int]int {
	t.Helper()
	var mu sync.Mutex
	var sending sync.WaitGroup
	statuses := map[int]int{}
	for range times {
		sending.Go(func() {
			reply, err := kiosktest.Try(request())
			if err != nil {
				t.Error(err)
			}
			mu.Lock()
			defer mu.Unlock()
			statuses[reply.Status]++
		})
	}
	sending.Wait()
	return statuses
}

func TestTheCashiersRoutesReachOnlyTheLastSale(t *testing.T) {
	k := newKiosk(t).StartOnline()
	older, last := sell(k, "5", "older-order", "", 50), sell(k, "6", "", "", 50)
	for route, want := range map[string]int{
		"GET /cashier/sales":                                     http.StatusMethodNotAllowed,
		"GET /cashier/sales/" + string(older.ID):                 http.StatusNotFound,
		"POST /cashier/sales/" + string(older.ID) + "/cancel":    http.StatusConflict,
		"POST /cashier/sales/" + string(last.ID) + "/refunds":    http.StatusNotFound,
		"POST /manager/api/sales/" + string(last.ID) + "/cancel": http.StatusUnauthorized,
		"GET /manager/api/sales":                                 http.StatusUnauthorized,
		"GET /manager/api/export.csv":                            http.StatusUnauthorized,
		"POST /demo/phone":                                       http.StatusNotFound,
	} {
		method, path, _ := strings.Cut(route, " ")
		equal(t, route, k.Do(asScreen(k, method, path, nil)).Status, want)
	}

	for header, value := range map[string]string{"Content-Type": "text/plain", "Origin": "http://other.example"} {
		req := asScreen(k, http.MethodPost, "/cashier/sales/"+string(last.ID)+"/cancel", nil)
		req.Header.Set(header, value)
		equal(t, "the status with another "+header, k.Do(req).Status, http.StatusForbidden)
	}

	stream, err := http.DefaultClient.Do(asScreen(k, http.MethodGet, "/cashier/events", nil))
	kiosktest.Must(t, err)
	defer stream.Body.Close()
	var event string
	for lines := bufio.NewScanner(stream.Body); !strings.HasPrefix(event, "data:") && lines.Scan(); {
		event = lines.Text()
	}
	equal(t, "the stream has the last sale", strings.Contains(event, string(last.ID)), true)
	for _, private := range []string{string(older.ID), string(last.FanID), "history", kiosktest.Token} {
		equal(t, "the stream has "+private, strings.Contains(event, private), false)
	}
	equal(t, "the preview's Cache-Control", k.Do(asScreen(k, http.MethodGet, "/cashier/preview.png", nil)).Header.Get("Cache-Control"), "no-store")
}

func TestScreensThatSawTheSameLaneMakeOneSale(t *testing.T) {
	k := newKiosk(t).StartOnline()
	charge := func(after redeem.SaleID, amount string) *http.Request {
		return asScreen(k, http.MethodPost, "/cashier/sales", kiosktest.Body{"after": after, "amount": amount})
	}
	equal(t, "the taps answered", atOnce(t, 8, func() *http.Request { return charge("", "5") })[http.StatusNoContent], 8)
	equal(t, "the refusal of another amount", k.Do(charge("", "6")).Code(), "lane_moved_on")
	present(k, k.Customer(50))
	k.Settled(sales(k)[0].ID)
	k.Stop()
	k.Start()
	equal(t, "the status of a retry after a restart", k.Do(charge("", "5")).Status, http.StatusNoContent)
	equal(t, "the number of sales", len(sales(k)), 1)

	first := sales(k)[0].ID
	k.Sell("7", k.Customer(50))
	equal(t, "the refusal of a screen that missed the till's sale", k.Do(charge(first, "7")).Code(), "lane_moved_on")
	equal(t, "the number of sales", len(k.Audit()), 2)
}

func TestTheSessionEndsAtSignOutAndWrongPINsLockThePage(t *testing.T) {
	k := newKiosk(t).Start()
	cookie, err := http.ParseSetCookie(k.Do(signInRequest(k, kiosktest.PIN)).Header.Get("Set-Cookie"))
	kiosktest.Must(t, err)
	equal(t, "the cookie is HttpOnly and Strict", cookie.HttpOnly && cookie.SameSite == http.SameSiteStrictMode, true)
	status := func(path string) int { return k.Do(asScreen(k, http.MethodGet, path, nil, cookie)).Status }
	equal(t, "the log's status", status("/manager/api/sales"), http.StatusOK)
	equal(t, "the till's log's status", status("/v1/sales"), http.StatusUnauthorized)
	k.Do(asScreen(k, http.MethodDelete, "/manager/api/session", nil, cookie))
	equal(t, "the log's status after signing out", status("/manager/api/sales"), http.StatusUnauthorized)

	const wrongPIN = "86420975"
	statuses := atOnce(t, 12, func() *http.Request { return signInRequest(k, wrongPIN) })
	equal(t, "the guesses called wrong", statuses[http.StatusUnauthorized], 4)
	equal(t, "the guesses locked out", statuses[http.StatusTooManyRequests], 8)
	equal(t, "the answer to the right PIN", k.Do(signInRequest(k, kiosktest.PIN)).Code(), "locked_out")
	k.Stop()
	equal(t, "the guesses checked", strings.Count(k.Log(), "wrong manager's PIN"), 5)
	for _, secret := range []string{kiosktest.PIN, wrongPIN, cookie.Value} {
		equal(t, "the log has "+secret, strings.Contains(k.Log(), secret), false)
	}
}

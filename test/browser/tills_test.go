package browser

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// addNamedTill returns the new till's token.
func addNamedTill(k *kiosktest.Kiosk, args ...string) string {
	k.T.Helper()
	var till struct{ Token string }
	printed := k.Command(append([]string{"till", "add", "--json"}, args...)...).Stdout
	kiosktest.Must(k.T, json.Unmarshal([]byte(printed), &till))
	return till.Token
}

// sellOnScreen makes a sale as the cashier's screen does, to a customer who has $50, and waits until it has its outcome.
func sellOnScreen(k *kiosktest.Kiosk, amount, orderID string) books.Sale {
	k.T.Helper()
	body := kiosktest.Body{"amount": amount, "order_id": orderID, "fresh_scan": true, "confirmed": true}
	if earlier := sales(k); len(earlier) > 0 {
		body["after"] = earlier[0].ID
	}
	req := kiosktest.NewRequest(http.MethodPost, k.URL+"/cashier/sales", body)
	req.Header.Set("Content-Type", "application/json")
	if reply := k.Do(req); reply.Status != http.StatusNoContent {
		k.T.Fatalf("the screen's sale gave %d %s", reply.Status, reply.Body)
	}
	present(k, k.Customer(50))
	return kiosktest.As[books.Sale](k.T, k.Get("/v1/sales/"+string(sales(k)[0].ID)+"?wait=30s"))
}

func TestTheScreenShowsATillsSaleAndOffersNoChangeToIt(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	token := addNamedTill(k, "Front 1")
	asTill := func(path string, body kiosktest.Body) {
		req := kiosktest.NewRequest(http.MethodPost, k.URL+path, body)
		req.Header.Set("Authorization", "Bearer "+token)
		k.Do(req)
	}
	b := open(t, k.URL)
	b.scene("ready")
	asTill("/v1/sales?wait=0", kiosktest.Body{"amount": "20", "order_id": "A-1001"})
	b.scene("scan", "$20.00")
	b.see("#last", "Till: Front 1")
	b.inspect("till-waiting")
	asTill("/v1/scans", kiosktest.Body{"code": k.Fanatics.Code(k.Fanatics.AddCustomer(425 * redeem.Cent))})
	b.scene("partial", "$15.75", "Take the rest at the till.")
	b.see("#show-last", "Till: Front 1")
	b.gone("#rest, #cancel-last")
	b.inspect("till-partial")

	present(k, k.Customer(50)) // a friend
	b.scene("balance")
	b.gone("#rest")
	b.charge("15.75")
	b.see("#mistake", "the rest of the till's sale")
	b.inspect("till-rest-refused")

	k.Sell("3", k.Customer(50))
	b.scene("approved", "$3.00")
	b.see("#show-last", "From the till")
	b.gone("#cancel-last")

	manager := openBooks(t, k)
	manager.click(rowOf(sales(k)[1].ID))
	manager.see("dl", "Till", "Front 1")
	manager.inspect("till-sale")
}

func TestAPageAtATillsOriginSellsAndNoOtherPageDoes(t *testing.T) {
	needBrowser(t)
	blankPage := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "<!doctype html><title>Till</title>")
	})
	own, other := httptest.NewServer(blankPage), httptest.NewServer(blankPage)
	t.Cleanup(own.Close)
	t.Cleanup(other.Close)
	k := newKiosk(t).StartOnline()
	token, order := addNamedTill(k, "Web", "--origin", own.URL), kiosktest.Body{"amount": "5", "code": k.Customer(50)}
	expect := func(b *tab, path, token, want string) {
		t.Helper()
		got := eval[string](b, script(`fetch(%s, { method: "POST", body: JSON.stringify(%s),
			headers: { Authorization: "Bearer " + %s, "Content-Type": "application/json", "Idempotency-Key": "1001" } })
			.then(async (reply) => {
				const { outcome, code } = await reply.json();
				return [reply.status, outcome ?? code, reply.headers.get("Idempotent-Replayed") ?? "first", reply.headers.get("Location")].join(" ");
			}, () => "blocked")`, k.URL+path, order, token))
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s gave %q, want %q", path, got, want)
		}
	}
	b := open(t, own.URL)
	expect(b, "/v1/sales", token, "200 approved first /v1/sales/S1-")
	expect(b, "/v1/sales", token, "200 approved true /v1/sales/S1-")
	expect(b, "/v1/sales", kiosktest.Token, "403 forbidden")
	expect(b, "/v1/sales", "wrong", "401 unauthorized")
	expect(b, "/cashier/sales", token, "blocked")
	expect(open(t, other.URL), "/v1/sales", token, "blocked")
	equal(t, "the number of sales", len(k.Audit()), 1)
}

package browser

import (
	"testing"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

// scene waits for the cashier's large state.
func (b *tab) scene(name string, texts ...string) {
	b.t.Helper()
	b.see(`#stage[data-scene="`+name+`"]`, texts...)
}

// enter clicks an amount into the keypad.
func (b *tab) enter(amount string) {
	b.t.Helper()
	for _, key := range amount {
		b.click(`#keypad [data-key="` + string(key) + `"]`)
	}
}

func (b *tab) charge(amount string) {
	b.t.Helper()
	b.enter(amount)
	b.click("#charge")
}

func (b *tab) signIn(pin string) {
	b.t.Helper()
	b.fill("#name", "Manager 1")
	b.fill("#pin", pin)
	b.click("#enter")
}

// openBooks opens the manager's page as Manager 1.
func openBooks(t *testing.T, k *kiosktest.Kiosk) *tab {
	t.Helper()
	b := open(t, k.URL+"/manager")
	b.signIn(kiosktest.PIN)
	b.see("#books")
	return b
}

func rowOf(id redeem.SaleID) string { return `tr[data-sale="` + string(id) + `"]` }

// present puts a code on the lane without using the page.
func present(k *kiosktest.Kiosk, code string) {
	k.T.Helper()
	k.Post("/v1/scans", kiosktest.Body{"code": code})
}

// sales is the whole log, newest first.
func sales(k *kiosktest.Kiosk) []books.Sale {
	k.T.Helper()
	return kiosktest.As[books.Page](k.T, k.Get("/v1/sales")).Sales
}

// sell has the till make a sale, and waits until it is settled.
func sell(k *kiosktest.Kiosk, amount, orderID, cashier string, balance redeem.Amount) books.Sale {
	k.T.Helper()
	body := kiosktest.Body{"amount": amount, "order_id": orderID, "cashier": cashier, "code": k.Customer(balance)}
	return k.Settled(kiosktest.As[books.Sale](k.T, k.Post("/v1/sales", body)).ID)
}

func pullNetwork(k *kiosktest.Kiosk) {
	k.T.Helper()
	k.Fanatics.SetOutage(sandbox.LoseRequest)
	k.AwaitLink(redeem.LinkDown)
}

// loseSale accepts a sale offline from a customer who then spends the money elsewhere.
func loseSale(k *kiosktest.Kiosk, amount, orderID string) books.Sale {
	k.T.Helper()
	fan := k.Fanatics.AddCustomer(50 * redeem.Dollar)
	body := kiosktest.Body{"amount": amount, "order_id": orderID, "cashier": "Cashier 2", "code": k.Fanatics.Code(fan)}
	pullNetwork(k)
	sale := kiosktest.As[books.Sale](k.T, k.Post("/v1/sales", body))
	k.Fanatics.SetBalance(fan, 0)
	k.Fanatics.SetOutage(sandbox.NoFault)
	k.Post("/v1/sync", nil)
	return k.Settled(sale.ID)
}

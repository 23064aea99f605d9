package browser

import (
	"flag"
	"fmt"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
	"fancash-kiosk/store"
)

var screenshots = flag.String("screenshots", "", "save the manual's pictures in this folder")

func TestScreenshots(t *testing.T) {
	if *screenshots == "" {
		t.Skip("make screenshots runs this")
	}
	needBrowser(t)
	zone := eveningZone(t)
	k := watchCounter(newKiosk(t)).Set("site.time_zone", zone.String()).Set("site.day_starts_at", "04:00")
	stockJournal(k, zone)
	k.StartOnline()
	loseSale(k, "18", "A-1061")

	b := open(t, k.URL)
	b.do(chromedp.EmulateViewport(terminal.width, terminal.height, chromedp.EmulateScale(1.5)))
	shoot := func(name string) { b.screenshot(filepath.Join(*screenshots, name+".png")) }
	b.fill("#cashier", "Cashier 1")
	b.fill("#order", "A-1062")
	present(k, k.Fanatics.Code(k.Fanatics.AddCustomer(425*redeem.Cent)))
	b.scene("balance")
	b.charge("20")
	b.scene("partial")
	sell(k, "34.99", "A-1063", "Cashier 1", 50)
	b.scene("approved")
	b.click("#next")
	facing := open(t, k.URL+"/customer")
	facing.do(chromedp.EmulateViewport(terminal.width, terminal.height, chromedp.EmulateScale(1.5)))
	b.charge("12.5")
	facing.scene("scan")
	facing.until(previewPainted)
	facing.screenshot(filepath.Join(*screenshots, "customer.png"))
	present(k, k.Customer(50))
	b.scene("approved")
	present(k, k.Fanatics.Code(k.Fanatics.AddCustomer(8640*redeem.Cent)))
	b.scene("balance")
	b.fill("#order", "A-1064")
	b.enter("24.99")
	shoot("cashier")

	pullNetwork(k)
	b.click("#charge")
	b.scene("offline")
	b.click("#to-manager")
	b.signIn(kiosktest.PIN)
	b.see("#books")
	b.resize(size{1200, 1040})
	shoot("manager")
	b.resize(handheld)
	eval[bool](b, `document.querySelector("#day").scrollIntoView(); true`)
	shoot("manager-phone")
	b.resize(size{800, 640})
	b.click("#open-closes")
	b.click("#close-confirm")
	b.see("[data-close-id]")
	shoot("manager-close")
}

// TestScreenshotsOfTheCashiersCard saves the same main states in each language, for a card at the counter.
func TestScreenshotsOfTheCashiersCard(t *testing.T) {
	if *screenshots == "" {
		t.Skip("make screenshots runs this")
	}
	needBrowser(t)
	for suffix, languages := range map[string]string{"": "en,es", "-es": "es,en"} {
		k := watchCounter(newKiosk(t)).Set("site.languages", languages).Set("site.time_zone", eveningZone(t).String()).StartOnline()
		b := open(t, k.URL)
		b.do(chromedp.EmulateViewport(terminal.width, terminal.height, chromedp.EmulateScale(1.5)))
		shoot := func(name string) { b.screenshot(filepath.Join(*screenshots, "cashier-"+name+suffix+".png")) }
		b.until(previewPainted)
		shoot("ready")
		b.charge("12.5")
		b.scene("scan")
		b.until(previewPainted)
		shoot("amount")
		present(k, k.Customer(50))
		b.scene("approved")
		shoot("approved")
		present(k, newAccount(k, 425))
		b.scene("balance")
		b.charge("20")
		b.scene("partial")
		shoot("partial")
		b.click("#next")
		b.charge("9")
		b.scene("scan")
		present(k, k.Customer(0))
		b.scene("declined")
		shoot("declined")
	}
}

// watchCounter gives a kiosk a camera that looks at an empty counter.
func watchCounter(k *kiosktest.Kiosk) *kiosktest.Kiosk {
	k.T.Helper()
	dir := k.T.TempDir()
	file, err := os.Create(filepath.Join(dir, "counter.png"))
	kiosktest.Must(k.T, err)
	defer file.Close()
	kiosktest.Must(k.T, png.Encode(file, phone.EmptyCounter(1)))
	return k.Set("scanner.replay", dir)
}

// eveningZone is a place where most of a trading day has passed.
func eveningZone(t *testing.T) *time.Location {
	t.Helper()
	for _, name := range []string{"America/New_York", "America/Los_Angeles", "Pacific/Honolulu", "Asia/Tokyo", "Asia/Dubai", "Europe/London"} {
		zone, err := time.LoadLocation(name)
		kiosktest.Must(t, err)
		if time.Now().In(zone).Hour() >= 15 {
			return zone
		}
	}
	return time.UTC
}

// stockJournal fills a journal with sales made on another kiosk, dated back
// over the day so that the chart has something to show.
func stockJournal(k *kiosktest.Kiosk, zone *time.Location) {
	const count, openingHour = 60, 9
	random := rand.New(rand.NewPCG(1, 1))
	other := newKiosk(k.T).StartOnline()
	for i := range count {
		sale := sell(other, fmt.Sprintf("%d.99", 4+random.IntN(45)), fmt.Sprint("A-", 1001+i), fmt.Sprint("Cashier ", 1+i%2), 100)
		if i%25 == 10 {
			other.Post("/v1/sales/"+string(sale.ID)+"/refunds", kiosktest.Body{"amount": sale.Captured})
		}
	}
	now := time.Now().In(zone)
	opened := time.Date(now.Year(), now.Month(), now.Day(), openingHour, 0, 0, 0, zone)
	journal, err := store.Open(k.StateDir)
	kiosktest.Must(k.T, err)
	defer journal.Close()
	for i, sale := range other.Audit() {
		sale.CreatedAt = opened.Add(time.Duration(float64(now.Sub(opened)) * math.Sqrt(float64(i)/count)))
		kiosktest.Must(k.T, journal.Add(&sale))
	}
}

package browser

import (
	"testing"

	"fancash-kiosk/internal/testkit/kiosktest"
)

const previewPainted = `preview.getContext("2d").getImageData(0, 0, 1, 1).data[3] === 255`

func TestTheDemosPanelPresentsPhonesAndPullsTheNetwork(t *testing.T) {
	needBrowser(t)
	b := open(t, kiosktest.StartDemo(t).URL)
	b.scene("approved", "$12.50")
	b.click("#next")
	b.see("#camera", "Show the phone to the camera")
	b.until(previewPainted)
	b.inspect("demo-ready")

	b.click(`[data-phone="unverified"]`)
	b.scene("notice", "not verified")
	b.click(`[data-phone="expired"]`)
	b.scene("notice", "expired")
	b.click(`[data-phone="short"]`)
	b.scene("balance", "$4.25")
	b.click("#dismiss")
	b.scene("ready")
	b.click(`[data-phone="again"]`)
	b.scene("balance", "$4.25")
	b.click("#dismiss")

	b.click("#network")
	b.see("#banners", "Offline")
	b.charge("9")
	b.scene("scan")
	b.inspect("demo-scan-offline")
	b.click(`[data-phone="funded"]`)
	b.scene("offline", "$9.00")
	b.inspect("demo-offline")
	b.see("#network", "Restore")
	b.click("#network")
	b.scene("offline", "now been collected")

	pin := b.text("#demo-pin")[len("PIN "):]
	b.click("#to-manager")
	b.signIn(pin)
	b.see(`[data-total="captured"]`, "$21.50")
}

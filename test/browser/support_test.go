package browser

import (
	"strings"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/kiosktest"
)

func TestADoubtfulRefundShowsItsEvidenceAndItsTextForSupportAndIsSentAgainOnce(t *testing.T) {
	needBrowser(t)
	k := newKiosk(t).StartOnline()
	lost := loseSale(k, "18", "A-1")
	sale := sell(k, "30", markup, markup, 50)
	k.Fanatics.Plan("refund", sandbox.LoseRequest)
	k.Post("/v1/sales/"+string(sale.ID)+"/refunds", kiosktest.Body{"amount": "12", "reason": markup})
	sale = k.Settled(sale.ID)

	b := openBooks(t, k)
	b.see("#attention", "Refund in doubt: $12.00", "pays twice")
	b.inspect("attention")
	b.click("#support-all")
	b.see("#support-title", "2 sales")
	all := b.value("#support-text")
	equal(t, "the text for all", all, lost.SupportText+"\n"+sale.SupportText)
	equal(t, "the command's text", k.Command("log", "--support").Stdout, all)
	equal(t, "the command's text for one sale", k.Command("log", string(sale.ID), "--support").Stdout, sale.SupportText)
	question := "Was the refund of $12.00 with external_reference_id " + sale.Refunds[0].Reference + " paid"
	for _, fact := range []string{question, sale.Site, string(sale.FanID), sale.Holds[0].CaptureID, " UTC"} {
		equal(t, "whether the text has "+fact, strings.Contains(all, fact), true)
	}
	for _, private := range []string{markup, "eyJ", "127.0.0.1"} {
		equal(t, "whether the text has "+private, strings.Contains(all, private), false)
	}
	b.toFront()
	b.click("#support-copy")
	b.see("#support-result", "Copied")
	b.inspect("support-text")
	b.click("#support [data-close]")

	b.click(`[aria-label="Review sale ` + string(sale.ID) + `"]`)
	b.see(".evidence", "before the refund: $20.00", "after it: $20.00", "suggests that it was not paid", "no proof")
	b.inspect("refund-in-doubt")
	b.click("#support-one")
	eval[bool](b, `Object.defineProperty(navigator, "clipboard", {value: undefined});
		addEventListener("copy", ({target: t}) => window.copied = t.value.slice(t.selectionStart, t.selectionEnd)); true`)
	b.click("#support-copy")
	b.see("#support-result", "Copied")
	equal(t, "what is copied without the clipboard API", eval[string](b, "copied"), sale.SupportText)
	b.click("#support [data-close]")

	b.click(`[data-amend="retry"]`)
	b.see("#amend-words", "refund of $12.00 again", "paid twice")
	b.inspect("send-refund-again")
	k.Fanatics.Plan("refund", sandbox.LoseRequest)
	b.loseNextReply()
	b.click("#amend-confirm")
	b.see("#amend-mistake", "did not answer")
	k.Settled(sale.ID)
	b.click("#amend-confirm")
	b.see("#sale-result", "may or may not be paid")
	equal(t, "the sum refunded after a repeat of the request", refunded(k), "0.00")

	equal(t, "whether the command warns", strings.Contains(k.Command("retry", string(sale.ID)).Stderr, "paid twice"), true)
	b.see("#refunds", "$12.00 paid")
	equal(t, "the sum refunded", refunded(k), "12.00")
}

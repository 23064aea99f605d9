package simulation

import (
	"strings"
	"time"

	"fancash-kiosk/redeem"
)

// forgery is added to a signature to make it invalid.
const forgery = "-forged-"

// person is a customer at a lane, with their phone.
type person struct {
	*cashier
	fan    redeem.FanID
	code   string
	forger bool
	// forgetful people lay the phone on the device, and leave it there after they have paid.
	forgetful bool
}

func (c *cashier) someone() person {
	p := person{cashier: c, forger: c.rng.IntN(25) == 0}
	p.fan = pick(c.rng, c.fans[min(1, c.rng.IntN(5)):]...) // the first, unverified, comes seldom
	keepsCode := c.triesAgain != "" || c.rng.IntN(10) == 0
	switch {
	case c.triesAgain != "":
		p.fan, c.triesAgain = c.triesAgain, ""
	case c.rng.IntN(3) == 0:
		c.fanatics.SetBalance(p.fan, someBalance(c.rng))
	}
	if earlier, ok := c.codes[p.fan]; ok && !p.forger && keepsCode {
		p.code = earlier // it has less time to live, and its balance may be stale
		return p
	}
	p = p.refreshed()
	if !p.forger {
		c.codes[p.fan] = p.code
	}
	return p
}

func (p person) refreshed() person {
	p.code = p.fanatics.Code(p.fan)
	if p.forger {
		p.code = strings.Replace(p.code, `"}`, forgery+`"}`, 1)
	}
	return p
}

func (p person) show() {
	if p.forgetful {
		p.layPhoneDown()
	} else {
		p.present(p.code)
	}
}

func (c *cashier) present(text string) {
	if p := c.running(); p != nil {
		_ = p.kiosk.Show(text, c.device.source) // the lane tells the cashier
	}
}

// scanBadly presents a code that is cut short, or has lost its start.
func (p person) scanBadly() {
	p.count("bad scan")
	cut := 4 + p.rng.IntN(len(p.code)-8)
	p.present(pick(p.rng, p.code[:cut], p.code[cut:]))
}

// approach is how a customer and their sale meet.
type approach string

const (
	codeWithSale approach = "code with the sale"
	scanThenCode approach = "scan, then a refreshed code with the sale"
	scanFirst    approach = "scan first"
	badScanFirst approach = "a bad scan first"
	crowdFirst   approach = "two phones first"
	amountFirst  approach = "amount first"
	exactScan    approach = "scan first, with its id"
	freshScan    approach = "amount first, for a fresh scan"
	failedRead   approach = "a failed read at the till"
	rungUpAgain  approach = "amount first, and rung up again"
)

// serve takes one customer through their sale, with the people around them.
func (c *cashier) serve(key string) *receipt {
	customer := c.someone()
	customer.forgetful = c.rng.IntN(6) == 0
	leftBehind := c.resting
	how := pick(c.rng, codeWithSale, codeWithSale, scanThenCode, scanFirst, scanFirst, scanFirst, badScanFirst, crowdFirst,
		exactScan, freshScan, failedRead, amountFirst, amountFirst, rungUpAgain)
	c.count(string(how))
	if c.rng.IntN(4) == 0 {
		c.checkBalanceOnly(how == amountFirst || how == rungUpAgain)
	}
	req := redeem.Request{Key: key, Amount: c.someAmount(), AllowPartial: c.rng.IntN(5) > 0}
	if c.rng.IntN(8) == 0 { // they can pay this sale, but not twice
		c.fanatics.SetBalance(customer.fan, req.Amount+req.Amount/2)
	}
	c.approach(how, customer, &req)
	sale := c.ringUp(req, customer.fan)
	c.awaitOutcome(req, sale, customer)
	if c.resting == leftBehind {
		c.takePhoneAway()
	}
	switch {
	case c.resting != nil && sale.approved > 0:
		c.count("phone left lying")
		c.locked(func() { c.resting.paid = sale })
	case c.resting != nil, sale.outcome == "": // the cashier sees them give up
		c.takePhoneAway()
		c.dismiss()
	case sale.approved > 0 && !sale.triedToCancel && time.Since(sale.entered) < 30*time.Second && c.rng.IntN(3) == 0:
		c.count("phone shown again")
		c.pause(pick(c.rng, 3*time.Second, 12*time.Second))
		pick(c.rng, customer, customer.refreshed()).show()
	}
	return sale
}

func (c *cashier) approach(how approach, customer person, req *redeem.Request) {
	switch how {
	case codeWithSale:
		req.Code = redeem.Secret(customer.code)
	case scanThenCode:
		customer.show()
		req.Code = redeem.Secret(customer.refreshed().code)
	case scanFirst:
		customer.show()
		if c.rng.IntN(8) == 0 { // they spend elsewhere, after the lane has read their balance
			c.pause(time.Second)
			sameAmountSpent := max(0, c.fanatics.Balance(customer.fan)-req.Amount)
			c.fanatics.SetBalance(customer.fan, pick(c.rng, sameAmountSpent, someBalance(c.rng)/10))
		}
		if c.rng.IntN(4) == 0 {
			c.pause(time.Second)
			c.present(pick(c.rng, "TICKET-4471-GATE-C", "012345678905", "https://tickets.example/t/81"))
		}
	case exactScan:
		customer.show()
		req.ScanID = "none"
		if p := c.running(); p != nil && p.kiosk.Lane().Customer != nil {
			req.ScanID = p.kiosk.Lane().Customer.ScanID
		}
		c.pause(time.Second)
		if c.rng.IntN(4) == 0 {
			c.someone().show() // the next in the queue is too quick
		}
	case freshScan:
		req.FreshScan = true
	case failedRead:
		req.FailedRead = true
	case badScanFirst:
		customer.scanBadly()
	case crowdFirst:
		if p := c.running(); p != nil {
			p.kiosk.Crowded()
		}
	case rungUpAgain:
		c.ringUp(redeem.Request{Key: req.Key + " given up", Amount: req.Amount, AllowPartial: true}, "")
		req.Code = redeem.Secret(pick(c.rng, customer.code, ""))
	case amountFirst:
	}
	c.pause(pick(c.rng, 50*time.Millisecond, 4*time.Second))
}

// checkBalanceOnly is a customer who scans and buys nothing. If an amount without
// a code comes next, no kiosk can know that the customer has gone. Only then must
// the cashier dismiss the scan, or wait until it expires.
func (c *cashier) checkBalanceOnly(bareAmountNext bool) {
	c.count("balance check")
	c.someone().show()
	c.pause(5 * time.Second)
	if bareAmountNext {
		pick(c.rng, c.dismiss, c.dismiss, func() { time.Sleep(46 * time.Second) })()
	}
}

func (c *cashier) dismiss() {
	if p := c.running(); p != nil {
		p.kiosk.Dismiss()
	}
}

package simulation

import (
	"context"
	"time"

	corelane "fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

// device is what reads phones at a lane. A barcode scanner reads a resting phone again and
// again. A camera reports it once, and from then on only that it is still in view.
type device struct {
	source redeem.ScanSource
	every  time.Duration
}

var devices = []device{
	{redeem.FromCamera, 500 * time.Millisecond},
	{redeem.FromSerial, 600 * time.Millisecond}, // in keyboard mode
	{redeem.FromSerial, 2500 * time.Millisecond},
}

// restingPhone lies on a lane's device.
type restingPhone struct {
	pickUp context.CancelFunc
	paid   *receipt // the sale that its owner has paid, if any; guarded by world.mu
}

// layPhoneDown leaves the phone on the device, in place of any other.
func (p person) layPhoneDown() {
	p.takePhoneAway()
	lying, pickUp := context.WithCancel(context.Background())
	phone, l := &restingPhone{pickUp: pickUp}, p.lane
	p.resting = phone
	var readBy *process
	read := func() {
		running := l.running()
		switch {
		case running == nil:
			return
		case running == readBy && l.device.source == redeem.FromCamera:
			running.kiosk.StillShown(p.code)
		default:
			_ = running.kiosk.Show(p.code, l.device.source) // the lane tells the cashier
		}
		readBy = running
		l.countReadDuringAnothersSale(phone, running)
	}
	read()
	rng := l.random("resting phone", l.name)
	l.inFlight.Go(func() {
		for sleep(lying, l.device.every+between(rng, 0, time.Millisecond)) == nil {
			read()
		}
	})
}

func (l *lane) countReadDuringAnothersSale(phone *restingPhone, p *process) {
	var leftBehind bool
	l.locked(func() { leftBehind = phone.paid != nil })
	if leftBehind && showsStillShown(p) {
		l.count("resting phone read during another's sale")
	}
}

func (c *cashier) takePhoneAway() {
	if c.resting != nil {
		c.resting.pickUp()
		c.resting = nil
	}
}

func showsStillShown(p *process) bool {
	notice := p.kiosk.Lane().Notice
	return notice != nil && notice.Code == sale.ReasonStillShown
}

// heedNotice does what the lane asks if a phone from before the sale is still being read.
func (c *cashier) heedNotice() {
	if p := c.running(); p != nil && showsStillShown(p) {
		c.count("phone taken away")
		c.takePhoneAway()
		time.Sleep(corelane.DefaultRepeatWindow)
	}
}

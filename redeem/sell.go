package redeem

import (
	"errors"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Limits on text from the till or the manager, in characters.
const (
	MaxKeyLength  = 255
	MaxNameLength = 200 // an order id, or a person's name
	MaxNoteLength = 500
)

// Request asks for a sale.
type Request struct {
	Key          string // the same key always gives the same sale
	Amount       Amount
	OrderID      string
	Cashier      string
	AllowPartial bool
	Code         Secret // the code's text; if empty, the lane's scan or the next one pays
}

// Sell starts a sale and returns it, often still waiting; see [Kiosk.Await].
// A bad code makes a declined sale. An error means that no sale was made.
func (k *Kiosk) Sell(req Request) (Sale, error) {
	if err := req.check(); err != nil {
		return Sale{}, err
	}
	var customer *visit
	var badCode error
	if req.Code != "" {
		customer, badCode = k.newVisit(string(req.Code))
	}
	fingerprint := req.fingerprint(customer)

	k.mu.Lock()
	defer k.mu.Unlock()
	if earlier, err := k.journal.SaleByKey(req.Key); !errors.Is(err, ErrNoSuchSale) {
		return k.replay(earlier, fingerprint, err)
	}
	if k.stopping {
		return Sale{}, ReasonStopping.reason()
	}
	if badCode == nil {
		customer = k.lane.payer(customer)
	}
	sale := k.draft(req, fingerprint, customer, badCode)
	if err := k.written(k.journal.Add(&sale)); err != nil {
		k.lane.notify(reasonFor(err))
		return Sale{}, err
	}
	e := &entry{}
	k.publish(e, sale, false)
	switch {
	case customer != nil:
		k.begin(e, customer)
	case badCode == nil:
		k.awaitScan(e)
	}
	return e.public(), nil
}

func (k *Kiosk) replay(earlier Sale, fingerprint string, lookupErr error) (Sale, error) {
	if lookupErr != nil {
		return Sale{}, lookupErr
	}
	if earlier.Fingerprint != fingerprint {
		return Sale{}, ReasonKeyReused.reason()
	}
	e, err := k.load(earlier.ID)
	if err != nil {
		return Sale{}, err
	}
	return e.public(), nil
}

func (k *Kiosk) draft(req Request, fingerprint string, customer *visit, badCode error) Sale {
	at := k.clock.now()
	sale := Sale{
		Key: req.Key, Fingerprint: fingerprint, CreatedAt: at, Site: k.opts.Site, Lane: k.opts.Lane,
		OrderID: req.OrderID, Cashier: req.Cashier, Requested: req.Amount, AllowPartial: req.AllowPartial, Outcome: Waiting,
	}
	sale.note(at, "sale of %s entered", req.Amount).By = req.Cashier
	if badCode != nil {
		sale.decline(at, reasonFor(badCode))
	} else if customer != nil {
		customer.attachTo(&sale, at)
	}
	return sale
}

// begin starts the clock on a sale that has both its amount and its customer.
// When time is up the offline policy answers the cashier, but the call in
// flight runs on: cutting it short would only leave its result unknown.
func (k *Kiosk) begin(e *entry, customer *visit) {
	e.visit = customer
	k.lane.spend(customer)
	if k.link.state == LinkDown {
		k.decideOffline(e)
		k.wakeProbe.send()
		return
	}
	k.setDeadline(e, k.opts.HoldWait, func() {
		k.linkFailed(&Outage{Cause: "no answer within " + k.opts.HoldWait.String()})
		k.decideOffline(e)
	})
	k.startWorker(e, true)
}

func (r Request) check() error {
	return firstError(
		r.Amount.checkPayable(),
		checkRequired("The Idempotency-Key", r.Key, MaxKeyLength),
		checkText("order_id", r.OrderID, MaxNameLength),
		checkText("cashier", r.Cashier, MaxNameLength))
}

func (r Request) fingerprint(customer *visit) string {
	code := r.Code
	if customer != nil {
		code = customer.payload.Assertion
	}
	return digest(r.Amount.String(), r.OrderID, r.Cashier, strconv.FormatBool(r.AllowPartial), string(code))
}

func checkRequired(name, text string, limit int) error {
	if strings.TrimFunc(text, unicode.IsSpace) == "" {
		return ReasonBadRequest.saying("%s is missing. Give up to %d characters.", name, limit)
	}
	return checkText(name, text, limit)
}

func checkText(name, text string, limit int) error {
	if !utf8.ValidString(text) {
		return ReasonBadRequest.saying("%s is not valid text. Send it as UTF-8.", name)
	}
	if utf8.RuneCountInString(text) > limit {
		return ReasonBadRequest.saying("%s is too long. Give at most %d characters.", name, limit)
	}
	return nil
}

func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// payable is how much of the sale a balance pays.
func (s *Sale) payable(balance Amount) (Amount, error) {
	due, balance := s.Requested, balance.WholeCents()
	if s.Outcome != Waiting {
		due = s.Approved
	}
	switch {
	case balance <= 0:
		return 0, ReasonEmptyBalance.reason()
	case balance < due && s.Outcome == Waiting && !s.AllowPartial:
		return 0, ReasonInsufficientBalance.saying("The FanCash balance is $%s, less than the $%s due."+anotherTender, balance, due)
	}
	return min(due, balance), nil
}

func (v *visit) attachTo(s *Sale, at time.Time) {
	s.Customer, s.Credentials.Assertion = v.customer, v.payload.Assertion
	s.note(at, "code read")
}

package sale

import (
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
	ScanID       string // only this scan may pay, and only while it is on the lane
	FreshScan    bool   // only a showing after this request may pay

	// Till names the till that asks, if the lane has several. The sale records it. While a
	// sale waits for a scan, a request with another Till is refused. All tills share one
	// set of keys, so the caller must keep their keys apart.
	Till string

	// FailedRead says that the till tried to name the payer, but read nothing. It has the
	// effect of FreshScan, unless Code or ScanID names somebody.
	FailedRead bool

	// The cashier's screen sets these two, so that a likely mistake is declined and the screen can ask about it.
	LeastPartial Amount // a partial approval below this is not made
	NotAgain     ID     // decline if the customer is the one who paid this earlier sale

	// UpToCapOf names the lane's newest sale, which an offline cap has just declined. Its customer
	// pays this sale without another scan, offline, and at most the limit that the decline gave.
	UpToCapOf ID
}

// Check says what is wrong with a request, if anything.
func Check(r Request) error {
	if (r.Code != "" && (r.ScanID != "" || r.FreshScan)) || (r.ScanID != "" && r.FreshScan) {
		return Saying(ReasonBadRequest, "code, scan_id and fresh_scan each say who pays. Send at most one of them.")
	}
	return firstError(
		r.Amount.checkPayable(),
		CheckKey(r.Key),
		CheckText("till", r.Till, MaxTillLength),
		CheckText("scan_id", r.ScanID, MaxNameLength),
		CheckText("order_id", r.OrderID, MaxNameLength),
		CheckText("cashier", r.Cashier, MaxNameLength))
}

// Fingerprint is equal for two requests that ask for the same sale, which tells a
// repeat from a reused key. assertion comes from the request's code, if that could be read.
func Fingerprint(r Request, assertion Secret) string {
	if assertion == "" {
		assertion = r.Code
	}
	parts := []string{r.Amount.String(), r.OrderID, r.Cashier, strconv.FormatBool(r.AllowPartial), string(assertion)}
	if r.ScanID != "" || r.FreshScan { // added only then, so that older stored fingerprints still match
		parts = append(parts, r.ScanID)
	}
	return Digest(parts...)
}

// Enter begins a sale.
func Enter(r Request, fingerprint, site, lane string, at time.Time) Edit {
	e := Edit{&Sale{
		Key: r.Key, Fingerprint: fingerprint, CreatedAt: at, Site: site, Lane: lane, Till: r.Till,
		OrderID: r.OrderID, Cashier: r.Cashier, Requested: r.Amount, AllowPartial: r.AllowPartial, Outcome: Waiting,
	}, at}
	e.Note(Step{Kind: StepEntered, Amount: r.Amount, By: AtTill(r.Cashier, r.Till)})
	return e
}

func checkRequired(name, text string, limit int) error {
	if strings.TrimFunc(text, unicode.IsSpace) == "" {
		return Saying(ReasonBadRequest, "%s is missing. Give up to %d characters.", name, limit)
	}
	return CheckText(name, text, limit)
}

// CheckText refuses text that is not UTF-8 or has more than limit characters.
func CheckText(name, text string, limit int) error {
	if !utf8.ValidString(text) {
		return Saying(ReasonBadRequest, "%s is not valid text. Send it as UTF-8.", name)
	}
	if utf8.RuneCountInString(text) > limit {
		return Saying(ReasonBadRequest, "%s is too long. Give at most %d characters.", name, limit)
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

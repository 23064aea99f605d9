package sandbox

import (
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"time"

	"github.com/google/uuid"

	"fancash-kiosk/redeem"
)

// Hold is one entry of the ledger: a hold, and all that came of it.
type Hold struct {
	Fan       redeem.FanID  `json:"fan"`
	Reference string        `json:"reference"`
	ID        string        `json:"id"`
	CaptureID string        `json:"capture_id,omitempty"`
	Amount    redeem.Amount `json:"amount"`
	Captured  redeem.Amount `json:"captured"`
	Refunded  redeem.Amount `json:"refunded"`
	Voided    bool          `json:"voided"`
	Expires   time.Time     `json:"expires"`
	Test      bool          `json:"test"`
}

// Open reports whether the hold still ties up money.
func (h *Hold) Open() bool { return h.Captured == 0 && !h.Voided && time.Now().Before(h.Expires) }

func (a *account) available() redeem.Amount {
	a.held = slices.DeleteFunc(a.held, func(h *Hold) bool { return !h.Open() })
	available := a.balance
	for _, hold := range a.held {
		available -= hold.Amount
	}
	return available
}

func (s *Sandbox) lookup(r *http.Request) (object, *refusal) {
	account, refused := s.authorize(r, "fancash:lookup")
	if refused != nil {
		return nil, refused
	}
	balance := account.available()
	if s.opts.Harsh {
		balance = account.balance
	}
	return object{"fancash_balance_amount": sixDecimals(balance), "linked": !account.unverified}, nil
}

// requiredFields are the documented ones, each a string. Only test_transaction may be added.
var requiredFields = map[string][]string{
	"auth":    {"amount", "currency", "external_reference_id", "country_code", "subdivision"},
	"capture": {"amount", "currency", "auth_transaction_id", "country_code", "subdivision"},
	"void":    {"amount", "currency", "external_reference_id", "transaction_id", "reason", "country_code", "sub_division"},
	"refund":  {"amount", "currency", "external_reference_id", "capture_transaction_id", "reason", "country_code", "sub_division"},
}

var (
	dollars = regexp.MustCompile(`^[0-9]+(\.[0-9]{1,6})?$`)
	region  = regexp.MustCompile(`^[A-Z]{3} [A-Z]{2}$`)
)

// moneyCall is a valid request to hold, capture, void or refund.
type moneyCall struct {
	fan     redeem.FanID
	account *account
	fields  map[string]string
	amount  redeem.Amount
	test    bool
}

// concerns reports whether the call may act on a hold. A test call knows no real hold, and a real call no test hold (assumed).
func (m moneyCall) concerns(hold *Hold) bool {
	return hold != nil && hold.Fan == m.fan && hold.Test == m.test
}

func readMoneyCall(r *http.Request, operation string) (moneyCall, *refusal) {
	m := moneyCall{fan: redeem.FanID(r.PathValue("fan")), fields: map[string]string{}}
	invalid := func(what string) (moneyCall, *refusal) {
		return m, refuse(http.StatusBadRequest, "INVALID_REQUEST", what)
	}
	var raw map[string]json.RawMessage
	if r.Header.Get("Content-Type") != "application/json" || json.NewDecoder(r.Body).Decode(&raw) != nil {
		return invalid("the body is not JSON")
	}
	if flag, ok := raw["test_transaction"]; ok && json.Unmarshal(flag, &m.test) != nil {
		return invalid("test_transaction is not a boolean")
	}
	delete(raw, "test_transaction")
	for _, name := range requiredFields[operation] {
		var value string
		if json.Unmarshal(raw[name], &value) != nil || value == "" {
			return invalid(name + " must be a string")
		}
		m.fields[name] = value
	}
	m.amount, _ = redeem.ParseBalance(m.fields["amount"])
	switch {
	case len(raw) != len(m.fields):
		return invalid("a field is not known")
	case !dollars.MatchString(m.fields["amount"]) || m.amount == 0 || m.fields["currency"] != "USD":
		return invalid("amount or currency is invalid")
	case !region.MatchString(m.fields["country_code"] + " " + m.fields["subdivision"] + m.fields["sub_division"]):
		return invalid("the region is invalid")
	}
	return m, nil
}

func (s *Sandbox) answerMoneyCall(r *http.Request) (object, *refusal) {
	operation := r.PathValue("operation")
	perform, known := map[string]func(moneyCall) (string, *refusal){
		"auth": s.auth, "capture": s.capture, "void": s.void, "refund": s.refund,
	}[operation]
	if !known {
		return nil, refuse(http.StatusNotFound, "NOT_FOUND", "no such call")
	}
	account, refused := s.authorize(r, "fancash:"+operation)
	if refused != nil {
		return nil, refused
	}
	m, refused := readMoneyCall(r, operation)
	if refused != nil {
		return nil, refused
	}
	m.account = account
	idField := "transaction_id"
	if operation == "auth" || operation == "capture" {
		idField = operation + "_transaction_id"
	}
	reference := operation + " " + m.fields["external_reference_id"]
	checksRepeats := operation == "auth" || (operation != "capture" && !s.opts.Harsh)
	if first, seen := s.references[reference]; seen && checksRepeats {
		return nil, refuse(http.StatusConflict, "DUPLICATE_REFERENCE", "duplicate external_reference_id").with(idField, first)
	}
	id, refused := perform(m)
	if refused != nil {
		return nil, refused
	}
	s.references[reference] = id
	return object{idField: id}, nil
}

func (s *Sandbox) auth(m moneyCall) (string, *refusal) {
	if m.account.unverified {
		return "", refuse(http.StatusBadRequest, "NOT_LINKED", "the e-mail address is not verified")
	}
	if m.amount > m.account.available() {
		return "", refuse(http.StatusBadRequest, "INSUFFICIENT_FUNDS", "insufficient funds")
	}
	hold := &Hold{
		Fan: m.fan, Reference: m.fields["external_reference_id"], ID: uuid.NewString(),
		Amount: m.amount, Expires: time.Now().Add(s.opts.HoldLifetime), Test: m.test,
	}
	s.holds[hold.ID] = hold
	s.order = append(s.order, hold)
	m.account.held = append(m.account.held, hold)
	return hold.ID, nil
}

func (s *Sandbox) openHold(m moneyCall, idField string) (*Hold, *refusal) {
	hold := s.holds[m.fields[idField]]
	switch {
	case !m.concerns(hold):
		return nil, refuse(http.StatusNotFound, "HOLD_NOT_FOUND", "no such hold")
	case hold.Captured > 0:
		return nil, refuse(http.StatusConflict, "ALREADY_CAPTURED", "the hold was already captured").with("capture_transaction_id", hold.CaptureID)
	case hold.Voided:
		return nil, refuse(http.StatusConflict, "ALREADY_VOIDED", "the hold was already voided")
	case !hold.Open():
		return nil, refuse(http.StatusBadRequest, "HOLD_EXPIRED", "the hold has expired")
	case m.amount > hold.Amount:
		return nil, refuse(http.StatusBadRequest, "AMOUNT_TOO_LARGE", "the amount is above the hold")
	}
	return hold, nil
}

func (s *Sandbox) capture(m moneyCall) (string, *refusal) {
	hold, refused := s.openHold(m, "auth_transaction_id")
	if refused != nil {
		return "", refused
	}
	hold.Captured, hold.CaptureID = m.amount, uuid.NewString()
	m.account.balance -= m.amount
	s.captures[hold.CaptureID] = hold
	return hold.CaptureID, nil
}

func (s *Sandbox) void(m moneyCall) (string, *refusal) {
	hold, refused := s.openHold(m, "transaction_id")
	if refused != nil {
		return "", refused
	}
	hold.Voided = true
	return uuid.NewString(), nil
}

func (s *Sandbox) refund(m moneyCall) (string, *refusal) {
	hold := s.captures[m.fields["capture_transaction_id"]]
	if !m.concerns(hold) {
		return "", refuse(http.StatusNotFound, "CAPTURE_NOT_FOUND", "no such capture")
	}
	if hold.Refunded+m.amount > hold.Captured && !s.opts.Harsh {
		return "", refuse(http.StatusBadRequest, "AMOUNT_TOO_LARGE", "the amount is above the capture")
	}
	hold.Refunded += m.amount
	m.account.balance += m.amount
	return uuid.NewString(), nil
}

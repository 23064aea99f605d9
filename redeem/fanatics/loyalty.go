package fanatics

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"fancash-kiosk/redeem"
)

// nobody is the customer whom a probe looks up. Any answer will do, and 404 is assumed.
const nobody redeem.FanID = "00000000-0000-0000-0000-000000000000"

// Probe implements [redeem.Gateway].
func (c *Client) Probe(ctx context.Context, thorough bool) error {
	token, tokenErr := c.probeToken(ctx, thorough)
	if errors.As(tokenErr, new(*redeem.Outage)) {
		return tokenErr
	}
	if _, err := c.send(ctx, c.lookupRequest(token, nobody)); err != nil {
		return err
	}
	if c.keys.stale() {
		_ = c.CheckKeys(ctx) // the old keys serve until an exchange needs new ones and says so
	}
	return tokenErr
}

func (c *Client) address(fan redeem.FanID, call string) string {
	return c.opts.LoyaltyURL + "/v1/" + url.PathEscape(string(fan)) + "/" + call
}

func (c *Client) lookupRequest(token redeem.Secret, fan redeem.FanID) request {
	return request{method: http.MethodGet, url: c.address(fan, "lookup"), token: token}
}

// Lookup implements [redeem.Gateway].
func (c *Client) Lookup(ctx context.Context, token redeem.Secret, fan redeem.FanID) (redeem.Account, error) {
	reply, err := c.send(ctx, c.lookupRequest(token, fan))
	if err != nil {
		return redeem.Account{}, err
	}
	if !reply.ok() {
		return redeem.Account{}, reply.loyaltyRefusal()
	}
	var body struct {
		Balance json.Number `json:"fancash_balance_amount"`
		Linked  *bool       `json:"linked"`
	}
	decodeErr := json.Unmarshal(reply.body, &body)
	if body.Linked != nil && !*body.Linked {
		return redeem.Account{}, nil
	}
	text, overdrawn := strings.CutPrefix(string(body.Balance), "-")
	balance, err := redeem.ParseBalance(text)
	if decodeErr != nil || err != nil {
		return redeem.Account{}, &redeem.Outage{Cause: "the lookup answered without a balance", TraceID: reply.traceID()}
	}
	if overdrawn {
		balance = 0
	}
	return redeem.Account{Balance: balance, Linked: true}, nil
}

// movementBody has the documented fields of all four calls. The two spellings
// of the subdivision are the vendor's.
type movementBody struct {
	Amount          redeem.Amount `json:"amount"`
	Currency        string        `json:"currency"`
	Reference       string        `json:"external_reference_id,omitempty"`
	AuthID          string        `json:"auth_transaction_id,omitempty"`
	TransactionID   string        `json:"transaction_id,omitempty"`
	CaptureID       string        `json:"capture_transaction_id,omitempty"`
	Reason          string        `json:"reason,omitempty"`
	CountryCode     string        `json:"country_code"`
	Subdivision     string        `json:"subdivision,omitempty"`
	SubDivision     string        `json:"sub_division,omitempty"`
	TestTransaction bool          `json:"test_transaction"` // assumed on auth and void
}

// idFields are where each reply is assumed to have its id.
var idFields = map[redeem.Operation][]string{
	redeem.OpAuth:    {"auth_transaction_id", "transaction_id"},
	redeem.OpCapture: {"capture_transaction_id", "transaction_id"},
	redeem.OpVoid:    {"void_transaction_id", "transaction_id", "auth_transaction_id"},
	redeem.OpRefund:  {"refund_transaction_id", "transaction_id", "capture_transaction_id"},
}

// Move implements [redeem.Gateway]. POST with JSON, and any 2xx for success, are assumed.
func (c *Client) Move(ctx context.Context, token redeem.Secret, move redeem.Movement) (redeem.Receipt, error) {
	body, err := json.Marshal(c.bodyOf(move))
	if err != nil {
		return redeem.Receipt{}, &redeem.Outage{Cause: "the request cannot be encoded", NoEffect: true}
	}
	reply, err := c.send(ctx, request{
		method: http.MethodPost, url: c.address(move.Fan, string(move.Op)),
		contentType: "application/json", body: body, token: token, movesMoney: true,
	})
	if err != nil {
		return redeem.Receipt{}, err
	}
	if !reply.ok() {
		refusal := reply.loyaltyRefusal()
		refusal.FirstID = reply.firstID(move, refusal.Kind)
		return redeem.Receipt{}, refusal
	}
	id := reply.id(idFields[move.Op]...)
	if id == "" {
		return redeem.Receipt{}, &redeem.Outage{Cause: "the reply has no transaction id", TraceID: reply.traceID()}
	}
	return redeem.Receipt{TransactionID: id, TraceID: reply.traceID()}, nil
}

func (c *Client) bodyOf(move redeem.Movement) movementBody {
	body := movementBody{
		Amount: move.Amount, Currency: "USD", Reference: move.Reference,
		CountryCode: c.opts.CountryCode, TestTransaction: c.opts.TestTransactions,
	}
	switch move.Op {
	case redeem.OpAuth:
		body.Subdivision = c.opts.Subdivision
	case redeem.OpCapture:
		body.AuthID, body.Subdivision = move.Target, c.opts.Subdivision
	case redeem.OpVoid:
		body.TransactionID, body.SubDivision, body.Reason = move.Target, c.opts.Subdivision, cmp.Or(move.Reason, "void")
	case redeem.OpRefund:
		body.CaptureID, body.SubDivision, body.Reason = move.Target, c.opts.Subdivision, cmp.Or(move.Reason, "refund")
	}
	return body
}

func (r reply) loyaltyRefusal() *redeem.Refusal {
	refusal := r.refusal(loyaltyRefusals, redeem.RefusedToken)
	if r.status == http.StatusUnauthorized { // documented for a missing scope too, however it is worded
		refusal.Kind = redeem.RefusedToken
	}
	return refusal
}

// firstID finds the id of the call that a refused one repeats. An id that
// merely echoes our request is not it.
func (r reply) firstID(move redeem.Movement, kind redeem.RefusalKind) string {
	op := move.Op
	switch {
	case kind == redeem.RefusedCaptured:
		op = redeem.OpCapture
	case kind == redeem.RefusedDuplicate:
	case kind == redeem.RefusedUnexplained && op == redeem.OpAuth && r.status == http.StatusConflict:
		// Safe without the wording: if it is no hold, its capture is refused.
	default:
		return ""
	}
	for _, name := range slices.Concat(idFields[op], []string{"original_transaction_id", "existing_transaction_id"}) {
		if id := r.nestedID(maxNesting, name); id != "" && id != move.Target {
			return id
		}
	}
	return ""
}

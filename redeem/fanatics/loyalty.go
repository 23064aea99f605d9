package fanatics

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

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
	if reply.status/100 != 2 {
		return redeem.Account{}, c.refusalOrOutage(ctx, reply.loyaltyRefusal(redeem.Movement{}))
	}
	account, wellFormed := reply.account()
	if !wellFormed {
		return redeem.Account{}, &redeem.Outage{Cause: "the lookup answered without a balance", TraceID: reply.traceID()}
	}
	c.updateClock(reply.header)
	c.updateKnown(func(known *knownGood) { known.fan = fan })
	return account, nil
}

func (r reply) account() (_ redeem.Account, wellFormed bool) {
	var body struct {
		Balance json.Number `json:"fancash_balance_amount"`
		Linked  *bool       `json:"linked"`
	}
	decodeErr := json.Unmarshal(r.body, &body)
	if body.Linked != nil && !*body.Linked {
		return redeem.Account{}, r.ok()
	}
	text, overdrawn := strings.CutPrefix(string(body.Balance), "-")
	balance, err := redeem.ParseBalance(text)
	if overdrawn {
		balance = 0
	}
	return redeem.Account{Balance: balance, Linked: true}, r.ok() && decodeErr == nil && err == nil
}

// moneyCallBody has the documented fields of all four calls. The two spellings
// of the subdivision are the vendor's.
type moneyCallBody struct {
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

// Move implements [redeem.Gateway]. POST with JSON is assumed. A success is any
// 2xx whose body does not say otherwise and holds an id that we did not send. Nothing
// needs the id of a void or a refund, so for those `"result": "ok"` is enough.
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
		return redeem.Receipt{}, c.refusalOrOutage(ctx, reply.loyaltyRefusal(move))
	}
	id := reply.newID(move, 0, idFields(move.Op)...)
	needsNoID := move.Op == redeem.OpVoid || move.Op == redeem.OpRefund
	if id == "" && (!needsNoID || !strings.EqualFold(reply.id("result"), "ok")) {
		return redeem.Receipt{}, &redeem.Outage{Cause: "the reply has no transaction id", TraceID: reply.traceID()}
	}
	return redeem.Receipt{TransactionID: id, TraceID: reply.traceID()}, nil
}

func (c *Client) bodyOf(move redeem.Movement) moneyCallBody {
	body := moneyCallBody{
		Amount: move.Amount, Currency: "USD", Reference: move.Reference,
		CountryCode: c.opts.CountryCode, TestTransaction: cmp.Or(move.Mode, c.Service().Mode) == sale.ModeTest,
	}
	switch move.Op {
	case redeem.OpAuth:
		body.Subdivision = c.opts.Subdivision
	case redeem.OpCapture:
		body.AuthID, body.Subdivision = move.Target, c.opts.Subdivision
	case redeem.OpVoid:
		body.TransactionID, body.SubDivision, body.Reason = move.Target, c.opts.Subdivision, cmp.Or(move.Reason, "void")
	case redeem.OpRefund:
		body.CaptureID, body.SubDivision, body.Reason = move.Target, c.opts.Subdivision, cmp.Or(shortenReason(move.Reason), "refund")
	}
	return body
}

// maxReason is the most bytes in a refund's reason. The vendor documents only that it should be "very
// short". The journal keeps the whole reason.
const maxReason = 32

func shortenReason(reason string) string {
	for len(reason) > maxReason {
		_, size := utf8.DecodeLastRuneInString(reason)
		reason = reason[:len(reason)-size]
	}
	return strings.TrimSpace(reason)
}

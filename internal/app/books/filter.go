package books

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"fancash-kiosk/redeem"
)

// Outcomes and Settlements list the states, in the order in which they are shown.
var (
	Outcomes    = []redeem.Outcome{redeem.Waiting, redeem.Approved, redeem.AcceptedOffline, redeem.Declined, redeem.Cancelled}
	Settlements = []redeem.Settlement{
		redeem.SettlementNone, redeem.SettlementPending, redeem.SettlementCaptured, redeem.SettlementVoided,
		redeem.SettlementRefunded, redeem.SettlementUncollected, redeem.SettlementReview,
	}
)

// ParseFilter reads the parameters that select sales: date, from, to (days in
// the time zone of now, both included), lane, outcome, settlement, cashier, order_id
// and needs_attention. The error is a [redeem.Reason].
func ParseFilter(params url.Values, now time.Time) (q Selection, err error) {
	get := func(name string) string { return strings.TrimSpace(params.Get(name)) }
	if q.From, err = parseDay(cmp.Or(get("from"), get("date")), now, 0); err != nil {
		return q, err
	}
	if q.To, err = parseDay(cmp.Or(get("to"), get("date")), now, 1); err != nil {
		return q, err
	}
	if !q.To.IsZero() && !q.From.Before(q.To) {
		return q, badFilter("The first day is after the last. Swap from and to.")
	}
	if q.Outcome, err = oneOf("outcome", get("outcome"), Outcomes); err != nil {
		return q, err
	}
	if q.Settlement, err = oneOf("settlement", get("settlement"), Settlements); err != nil {
		return q, err
	}
	if q.NeedsAttention, err = strconv.ParseBool(cmp.Or(get("needs_attention"), "false")); err != nil {
		return q, badFilter("needs_attention must be true, or left out.")
	}
	q.Lane, q.Cashier, q.OrderID = get("lane"), params.Get("cashier"), params.Get("order_id")
	return q, nil
}

// parseDay returns the start of the day that is offset days after the named one.
func parseDay(text string, now time.Time, offset int) (time.Time, error) {
	day := now
	switch strings.ToLower(text) {
	case "":
		return time.Time{}, nil
	case "today":
	case "yesterday":
		offset--
	default:
		var err error
		if day, err = time.Parse(time.DateOnly, text); err != nil {
			return time.Time{}, badFilter("A date is written year-month-day, as in 2026-03-31, or today or yesterday.")
		}
	}
	return time.Date(day.Year(), day.Month(), day.Day()+offset, 0, 0, 0, 0, now.Location()), nil
}

func oneOf[T ~string](name, text string, known []T) (T, error) {
	value := T(strings.ToLower(text))
	if value != "" && !slices.Contains(known, value) {
		return "", badFilter(fmt.Sprintf("%s must be one of %v.", name, known))
	}
	return value, nil
}

func badFilter(message string) error {
	return redeem.Reason{Code: redeem.ReasonBadRequest, Message: message}
}

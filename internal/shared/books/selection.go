package books

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

// Outcomes and Settlements list the states, in the order in which they are shown.
var (
	Outcomes    = []sale.Outcome{sale.Waiting, sale.Approved, sale.AcceptedOffline, sale.Declined, sale.Cancelled}
	Settlements = []sale.Settlement{
		sale.SettlementNone, sale.SettlementPending, sale.SettlementCaptured, sale.SettlementVoided,
		sale.SettlementRefunded, sale.SettlementUncollected, sale.SettlementReview,
	}
)

// Selection is what the totals, the log, the movements and the exports cover.
// A zero field selects all.
type Selection struct {
	From, To       time.Time // when a sale was made, or when money moved; To is left out
	Lanes, Stands  []string  // a sale must be in one of each; see [Names.Resolve]
	Customer       string    // see [daybook.Query]
	Cashier        string    // who made the sale, in any letter case
	Outcome        sale.Outcome
	Settlement     sale.Settlement
	OrderID        string
	NeedsAttention bool
	Find           string          // see [daybook.Search]
	Close          daybook.CloseID // only for movements
}

// Query is the selection without its lanes and stands.
func (sel Selection) Query() daybook.Query {
	return daybook.Query{
		From: sel.From, To: sel.To, Outcome: sel.Outcome, Settlement: sel.Settlement, Cashier: sel.Cashier, OrderID: sel.OrderID,
		NeedsAttention: sel.NeedsAttention, Find: sel.Find, Customer: sel.Customer,
	}
}

// matcherForAnyDay returns a function that reports whether a sale is selected, ignoring the period.
func (sel Selection) matcherForAnyDay() func(*sale.Sale) bool {
	sel.From, sel.To = time.Time{}, time.Time{}
	matches := sel.Query().Matcher()
	return func(s *sale.Sale) bool { return sel.Covers(s.Lane, s.Stand) && matches(s) }
}

// Covers reports whether the selection takes a lane in a stand.
func (sel Selection) Covers(lane, stand string) bool {
	return isAmong(lane, sel.Lanes) && isAmong(stand, sel.Stands)
}

func isAmong(name string, selected []string) bool {
	return len(selected) == 0 || slices.Contains(selected, name)
}

// IsZero reports whether the selection has no filter at all.
func (sel Selection) IsZero() bool {
	return sel.Query() == daybook.Query{} && len(sel.Lanes) == 0 && len(sel.Stands) == 0 && sel.Close == ""
}

// filtersBySale reports whether the selection tests facts that a sale has and a movement lacks.
func (sel Selection) filtersBySale() bool {
	return sel.Query() != daybook.Query{From: sel.From, To: sel.To, Cashier: sel.Cashier}
}

// ParseSelection reads the parameters date, from, to, lane, stand, cashier, customer, outcome,
// settlement, order_id, needs_attention, q and close. The error is a [sale.Reason].
func ParseSelection(params url.Values, calendar Calendar, now time.Time) (sel Selection, err error) {
	for _, name := range []string{"q", "cashier", "customer", "order_id", "close"} {
		if text := params.Get(name); utf8.RuneCountInString(text) > sale.MaxNameLength || !utf8.ValidString(text) {
			return sel, badSelection("%s must be UTF-8 text of up to %d characters.", name, sale.MaxNameLength)
		}
	}
	get := func(name string) string { return strings.TrimSpace(params.Get(name)) }
	sel = Selection{Customer: get("customer"), Cashier: get("cashier"), OrderID: params.Get("order_id"), Find: get("q"), Close: daybook.CloseID(get("close"))}
	sel.Lanes, sel.Stands, err = ParseNames(params)
	if err != nil {
		return sel, err
	}
	sel.From, sel.To, err = calendar.period(get("date"), get("from"), get("to"), now)
	if err != nil {
		return sel, err
	}
	sel.Outcome, err = oneOf("outcome", get("outcome"), Outcomes)
	if err != nil {
		return sel, err
	}
	sel.Settlement, err = oneOf("settlement", get("settlement"), Settlements)
	if err != nil {
		return sel, err
	}
	sel.NeedsAttention, err = strconv.ParseBool(cmp.Or(get("needs_attention"), "false"))
	if err != nil {
		return sel, badSelection("needs_attention must be true, or left out.")
	}
	return sel, nil
}

func oneOf[T ~string](name, text string, known []T) (T, error) {
	value := T(strings.ToLower(text))
	if value != "" && !slices.Contains(known, value) {
		return "", badSelection("%s must be one of %v.", name, known)
	}
	return value, nil
}

func badSelection(format string, args ...any) error {
	return sale.Reason{Code: sale.ReasonBadRequest, Message: fmt.Sprintf(format, args...)}
}

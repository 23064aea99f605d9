package daybook

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// CloseID names a close, as in "C12-7KQ3M2XD".
type CloseID string

// ErrNoSuchClose says that no close has that id.
var ErrNoSuchClose = errors.New("there is no such close")

// CloseRequest asks for a close.
type CloseRequest struct {
	Key string // an idempotency key: if one of the latest 100 closes has it, that close is returned
	By  string
	At  time.Time
	// Shown is the revision of the preview that the person saw. If it is empty, there is no condition.
	Shown Revision
}

// Revision identifies the close that a preview follows. Later movements do not change it.
type Revision string

// RevisionOf gives the revision of a preview.
func RevisionOf(next *Close) Revision {
	return Revision(sale.Digest(next.Since.UTC().Format(time.RFC3339Nano), strconv.FormatUint(next.After, 10)))
}

// Check refuses to store next if another close was made since the person saw the preview.
func (r CloseRequest) Check(next *Close) error {
	if r.Shown != "" && r.Shown != RevisionOf(next) {
		return sale.Because(sale.ReasonClosedMeanwhile)
	}
	return nil
}

// Close freezes the movements since the previous close. The JSON tags are the
// journal's format.
type Close struct {
	ID    CloseID   `json:"id,omitempty"`
	Key   string    `json:"key,omitempty"`
	By    string    `json:"by,omitempty"`
	At    time.Time `json:"at,omitzero"`
	Since time.Time `json:"since,omitzero"` // the date of the previous close

	// The close covers the movements whose numbers are above After, up to Through.
	After   uint64 `json:"after"`
	Through uint64 `json:"through"`

	Totals
	Cashiers []CashierTotals `json:"cashiers,omitempty"` // by name

	// What was still open, of the sales of any day:
	Pending Open `json:"pending,omitzero"` // being collected
	Review  Open `json:"review,omitzero"`  // a capture or a refund in doubt, and not resolved
	Lost    Open `json:"lost,omitzero"`    // uncollected, and not resolved
	Owed    Open `json:"owed,omitzero"`    // refunds that are queued, or refused and not resolved

	LeftOut int `json:"left_out,omitempty"` // damaged records

	Unheard []Unheard `json:"unheard,omitempty"` // only in a venue's close

	// Stands split a venue's close by name. Each has only its Stand, its totals, its cashiers and what
	// was open. The one without a name has the sales that were made in no stand.
	Stands []Close `json:"stands,omitempty"`
	Stand  string  `json:"stand,omitempty"`
}

// PartOf returns a stand's part of the close, and adds an empty one if there is none yet.
func (c *Close) PartOf(stand string) *Close {
	i, found := slices.BinarySearchFunc(c.Stands, stand, func(part Close, name string) int { return strings.Compare(part.Stand, name) })
	if !found {
		c.Stands = slices.Insert(c.Stands, i, Close{Stand: stand})
	}
	return &c.Stands[i]
}

// Statement is the close as one stand's operator may see it, with nothing of the other stands.
func (c *Close) Statement(stand string) Close {
	own := Close{Stand: stand}
	if i := slices.IndexFunc(c.Stands, func(part Close) bool { return part.Stand == stand }); i >= 0 {
		own = c.Stands[i]
	}
	own.ID, own.By, own.At, own.Since, own.After, own.Through, own.LeftOut = c.ID, c.By, c.At, c.Since, c.After, c.Through, c.LeftOut
	for _, lane := range c.Unheard {
		if lane.Stand == stand {
			own.Unheard = append(own.Unheard, lane)
		}
	}
	return own
}

// Unheard is a lane that may not have uploaded everything when the close was
// made. Whatever it uploads later is in the next close.
type Unheard struct {
	Lane        string    `json:"lane"`
	Stand       string    `json:"stand,omitempty"`
	LastContact time.Time `json:"last_contact"`
}

// Totals add up movements.
type Totals struct {
	Captures int         `json:"captures"`
	Captured sale.Amount `json:"captured"`
	Refunds  int         `json:"refunds"`
	Refunded sale.Amount `json:"refunded"` // not negative
}

// Net may be negative.
func (t Totals) Net() sale.Amount { return t.Captured - t.Refunded }

// Add counts a movement.
func (t *Totals) Add(m *Movement) {
	if m.Kind == Refund {
		t.Refunds++
		t.Refunded += m.Amount
	} else {
		t.Captures++
		t.Captured += m.Amount
	}
}

func (t *Totals) addTotals(more Totals) {
	t.Captures += more.Captures
	t.Captured += more.Captured
	t.Refunds += more.Refunds
	t.Refunded += more.Refunded
}

// CashierTotals are the totals of one cashier's sales, under the spelling that came first.
type CashierTotals struct {
	Cashier string `json:"cashier"`
	Totals
	folded string
}

// Open counts sales whose money is still to be collected, proven or paid back.
type Open struct {
	Sales  int         `json:"sales"`
	Amount sale.Amount `json:"amount"`
}

func (o *Open) add(amount sale.Amount) {
	if amount > 0 {
		o.Sales++
		o.Amount += amount
	}
}

// maxCashiers bounds a close, since a till may send any text as the cashier.
// Further cashiers are added up under no name.
const maxCashiers = 1000

// Add counts a movement, also under its cashier.
func (c *Close) Add(m *Movement) {
	var one Totals
	one.Add(m)
	c.AddTotals(m.Cashier, one)
}

// AddTotals counts movements of one cashier's sales.
func (c *Close) AddTotals(cashier string, totals Totals) {
	c.addTotals(totals)
	find := func(folded string) (int, bool) {
		return slices.BinarySearchFunc(c.Cashiers, folded, func(t CashierTotals, name string) int { return strings.Compare(t.folded, name) })
	}
	line := CashierTotals{Cashier: strings.TrimSpace(cashier), folded: Fold(cashier)}
	i, found := find(line.folded)
	if !found && len(c.Cashiers) >= maxCashiers {
		line = CashierTotals{}
		i, found = find("")
	}
	if !found {
		c.Cashiers = slices.Insert(c.Cashiers, i, line)
	}
	c.Cashiers[i].addTotals(totals)
}

// AddOpen counts what is still open of a sale that is unsettled or needs attention.
func (c *Close) AddOpen(s *sale.Sale) {
	concerns := s.Concerns()
	var review, lost sale.Amount
	for _, concern := range concerns {
		switch concern.Kind {
		case sale.ConcernRestored, sale.ConcernCaptureUnknown, sale.ConcernRefundUnknown:
			review = min(review+concern.Amount, s.Requested) // two concerns may be about the same money
		case sale.ConcernUncollected:
			lost += concern.Amount
		default:
		}
	}
	c.Pending.add(s.Pending())
	c.Review.add(review)
	c.Lost.add(lost)
	c.Owed.add(refundsOwed(s, concerns))
}

// RefundsOwed is what the sale's customer is still owed: refunds that are
// queued, and refunds that could not be paid and are not resolved.
func RefundsOwed(s *sale.Sale) sale.Amount { return refundsOwed(s, s.Concerns()) }

func refundsOwed(s *sale.Sale, concerns []sale.Concern) sale.Amount {
	var unpaid sale.Amount
	for _, concern := range concerns {
		if concern.Kind == sale.ConcernRefundRefused || concern.Kind == sale.ConcernCaptureIDMissing {
			unpaid += concern.Amount
		}
	}
	return min(unpaid, s.Refundable()) + QueuedRefunds(s)
}

// QueuedRefunds is what the kiosk is still to pay back to a sale's customer.
func QueuedRefunds(s *sale.Sale) (total sale.Amount) {
	if s.Settled() {
		return 0
	}
	for _, refund := range s.Refunds {
		if refund.Call.State == sale.CallUnsent || refund.Call.State == sale.CallUnknown {
			total += refund.Amount
		}
	}
	return total
}

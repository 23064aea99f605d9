package venue

import (
	"regexp"
	"slices"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
)

var saleID = regexp.MustCompile(`^[A-Z0-9-]{1,64}$`)

func isName(text string) bool {
	return text != "" && text == database.Text(text) && sale.CheckText("", text, sale.MaxNameLength) == nil
}

// These limits are higher than any sale that a lane and its hub can produce.
const (
	maxHolds   = 64
	maxRefunds = 512
)

func checkUpload(req *protocol.FeedRequest) error {
	if len(req.Changes) > protocol.MaxBatch {
		return sale.Saying(sale.ReasonTooLarge, "The upload has %d sales, and the hub takes %d at a time. Nothing of it was stored.", len(req.Changes), protocol.MaxBatch)
	}
	if !isName(string(req.Branch)) {
		return sale.Saying(sale.ReasonMalformedUpload, "The upload names no branch of a journal. Nothing of it was stored.")
	}
	var last uint64
	if req.After != nil {
		last = req.After.Revision
	}
	for _, change := range req.Changes {
		fault := faultOf(&change.Sale)
		if c := change.Cursor; c.Revision <= last || c.Revision >= 1<<62 || !isName(c.Epoch) {
			fault = "a revision that is out of order"
		}
		last = change.Cursor.Revision
		if fault != "" {
			return sale.Saying(sale.ReasonMalformedUpload, "Sale %.64q has %s. Nothing of the upload was stored. Run fancash-kiosk doctor at the lane.", change.Sale.ID, fault)
		}
	}
	return nil
}

// faultOf says what is wrong with an uploaded sale, or returns "".
func faultOf(s *sale.Sale) string {
	amounts := []sale.Amount{s.Requested, s.Approved}
	for _, hold := range s.Holds {
		amounts = append(amounts, hold.Amount)
	}
	for _, refund := range slices.Concat(s.Refunds, s.Deductions) {
		amounts = append(amounts, refund.Amount)
	}
	switch {
	case !saleID.MatchString(string(s.ID)):
		return "a malformed id"
	case !slices.Contains([]sale.Outcome{sale.Waiting, sale.Approved, sale.AcceptedOffline, sale.Declined, sale.Cancelled}, s.Outcome):
		return "an unknown outcome"
	case slices.Max(amounts) > sale.MaxAmount:
		return "an amount above the limit"
	case len(s.History) == 0:
		return "no history"
	case len(s.Holds) > maxHolds || len(s.Refunds)+len(s.Deductions) > maxRefunds:
		return "too many holds or refunds"
	case s.Customer != "" && !isName(s.Customer), sale.CheckText("", s.OrderID, sale.MaxNameLength) != nil, sale.CheckText("", s.Cashier, sale.MaxNameLength) != nil:
		return "a text that is too long"
	}
	return ""
}

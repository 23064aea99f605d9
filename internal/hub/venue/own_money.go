package venue

import (
	"cmp"
	"encoding/json"
	"slices"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/warning"
)

// recordSetup remembers the site and the service that the hub runs with.
func (t *txn) recordSetup() error {
	return t.exec(`INSERT INTO setups (site, service) VALUES ($1, $2) ON CONFLICT DO NOTHING`, t.v.opts.Setup.Site, link.ServiceOf(t.v.opts.Gateway).ID)
}

// isOwnMoney reports whether a sale belongs in this venue's books. It must have been made in the hub's
// test mode, and for a site and a service that the hub has or had. What a sale does not record counts as the hub's.
func (t *txn) isOwnMoney(s *sale.Sale) (own bool, err error) {
	hubSite, hub := t.v.opts.Setup.Site, link.ServiceOf(t.v.opts.Gateway)
	site, service := cmp.Or(s.Site, hubSite), cmp.Or(s.Service.ID, hub.ID)
	switch {
	case cmp.Or(s.Service.Mode, hub.Mode) != hub.Mode:
		return false, nil
	case site == hubSite && service == hub.ID:
		return true, nil
	}
	err = t.row(`SELECT EXISTS (SELECT 1 FROM setups WHERE site = $1 AND service = $2)`, database.Text(site), database.Text(string(service))).Scan(&own)
	return own, err
}

// markIfTestSale marks a sale as a test if it records no mode and its lane reports that it runs in test mode.
// A lane of an older release records no mode in its sales.
func (t *txn) markIfTestSale(from *member, s *sale.Sale) error {
	if s.Service.Mode != "" {
		return nil
	}
	text := t.v.unsavedStatus(from.key)
	if text == nil {
		if err := t.row(`SELECT status FROM members WHERE key_hash = $1`, from.key).Scan(&text); err != nil {
			return err
		}
	}
	var status protocol.Status
	if err := json.Unmarshal(text, &status); err != nil {
		return err
	}
	if slices.ContainsFunc(status.Warnings, func(w protocol.Warning) bool { return warning.Code(w.Code) == warning.TestTransactions.Code }) {
		s.Service.Mode = sale.ModeTest
	}
	return nil
}

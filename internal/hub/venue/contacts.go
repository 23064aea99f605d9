package venue

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// contact is when a lane last made a request, and the status that it reported.
// Contacts are saved in batches, because a commit for each would delay the sales.
type contact struct {
	at     time.Time
	status []byte // nil if the lane has reported no new status
	name   string // empty likewise
}

const (
	maxStatus        = 16 << 10
	contactsPerWrite = 30
)

func (v *Venue) noteContact(from *member, status *protocol.Status) {
	v.mu.Lock()
	defer v.mu.Unlock()
	c := v.contacts[from.key]
	c.at = v.Now()
	if status != nil {
		c.status, _ = json.Marshal(status) // cannot fail: the value was decoded from JSON
		if isName(status.Lane) {
			c.name = status.Lane
		}
		if len(c.status) > maxStatus {
			c.status, _ = json.Marshal(protocol.Status{Warnings: []protocol.Warning{{Code: string(sale.ReasonTooLarge), Severity: "notice", Message: "The lane's status is too long to show."}}})
		}
	}
	v.contacts[from.key] = c
}

// unsavedStatus returns the status that a lane has reported since the contacts were last saved, or nil.
func (v *Venue) unsavedStatus(key protocol.KeyHash) []byte {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.contacts[key].status
}

func (v *Venue) saveContacts(ctx context.Context) error {
	// Keep the contacts for later, and let no list of lanes wait for a database that hangs.
	if v.db.WritesHang() {
		return v.db.WriteFailure()
	}
	v.mu.Lock()
	contacts := v.contacts
	v.contacts = map[protocol.KeyHash]contact{}
	v.mu.Unlock()
	for keys := range slices.Chunk(slices.Sorted(maps.Keys(contacts)), contactsPerWrite) {
		err := v.uploads.Do(ctx, func() error {
			return v.write(ctx, "save the lanes' contacts", func(t *txn) error {
				for _, key := range keys {
					if err := t.exec(`UPDATE members SET last_contact = $2, status = COALESCE($3, status), name = COALESCE(NULLIF($4, ''), name)
						WHERE key_hash = $1 AND state <> $5`,
						key, contacts[key].at.UnixMilli(), contacts[key].status, contacts[key].name, Revoked); err != nil {
						return err
					}
				}
				return nil
			})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

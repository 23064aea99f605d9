package venue

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// maxNews keeps a reply of the largest sales within what a lane reads.
const maxNews = 16

// news answers at once if there is any, and else when there is or the wait is over.
func (v *Venue) news(ctx context.Context, from *member, req protocol.NewsRequest) (protocol.NewsReply, error) {
	if err := v.greet(ctx, from, req.Seen); err != nil {
		return protocol.NewsReply{}, err
	}
	v.noteContact(from, req.Status)
	rung := v.bell(from.lane).Next()
	news, err := v.readNews(ctx, from, req)
	if err != nil || !req.Wait || len(news.Sales) > 0 || news.Era != req.Seen.Era {
		return news, err
	}
	wait := time.NewTimer(protocol.NewsWait)
	defer wait.Stop()
	select {
	case <-rung:
	case <-wait.C:
	case <-v.stopped:
		return news, sale.Saying(sale.ReasonHubAway, "The hub is stopping.")
	case <-ctx.Done():
		return news, ctx.Err()
	}
	if from, err = admit(ctx, v.db, from.key); err != nil {
		return protocol.NewsReply{}, err
	}
	return v.readNews(ctx, from, req)
}

// readNews goes by the state that was read with the member, which is no newer than the records.
func (v *Venue) readNews(ctx context.Context, from *member, req protocol.NewsRequest) (protocol.NewsReply, error) {
	news := protocol.NewsReply{HubState: v.standing(from.hub, from), Heard: from.hub.Tick}
	if req.Seen.Era != from.hub.Era {
		req.Heard = 0
	}
	if req.Heard >= from.hub.Tick {
		return news, nil
	}
	// The subquery keeps the database from going through all of the lane's sales.
	found, err := v.records(ctx, v.db, `r.number IN (SELECT number FROM records n WHERE tell > 0 AND tell > $1
		AND (SELECT lane FROM sales WHERE number = n.number) = $2 ORDER BY tell LIMIT $3) ORDER BY tell`, req.Heard, from.lane, maxNews)
	for _, r := range found {
		told := protocol.HubCopy{Sale: r.public()}
		if r.branch == req.Branch {
			told.Base = r.base
		}
		news.Sales, news.Heard = append(news.Sales, told), max(news.Heard, r.tell)
	}
	if len(found) == maxNews {
		news.Heard = found[maxNews-1].tell
	}
	return news, err
}

func (v *Venue) standing(now state, of *member) protocol.HubState {
	return protocol.HubState{Seen: now.Seen, Caps: v.opts.Caps, Version: v.opts.Version, Retired: of.state == Retired, Restored: now.restoredAt != 0}
}

func (v *Venue) bell(lane string) *wait.Broadcast {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.bells[lane] == nil {
		v.bells[lane] = &wait.Broadcast{}
	}
	return v.bells[lane]
}

func (v *Venue) ringAll() {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, lane := range slices.Sorted(maps.Keys(v.bells)) {
		v.bells[lane].Notify()
	}
}

// contact is what a lane last said of itself. Those of all lanes are saved
// together, since a commit for each would crowd out the sales.
type contact struct {
	at     time.Time
	status []byte // nil if it has said nothing new
}

const maxStatus = 16 << 10

func (v *Venue) noteContact(from *member, status *protocol.Status) {
	v.mu.Lock()
	defer v.mu.Unlock()
	c := v.contacts[from.key]
	if c.at = v.Now(); status != nil {
		if c.status, _ = json.Marshal(status); len(c.status) > maxStatus { // it came as JSON
			c.status, _ = json.Marshal(protocol.Status{Warnings: []protocol.Warning{{Code: string(sale.ReasonTooLarge), Severity: "notice", Message: "The lane's status is too long to show."}}})
		}
	}
	v.contacts[from.key] = c
}

func (v *Venue) saveContacts(ctx context.Context) error {
	v.mu.Lock()
	contacts := v.contacts
	v.contacts = map[protocol.KeyHash]contact{}
	v.mu.Unlock()
	for keys := range slices.Chunk(slices.Sorted(maps.Keys(contacts)), 10*chunk) {
		err := v.uploads.Do(ctx, func() error {
			return v.write(ctx, func(t *txn) error {
				for _, key := range keys {
					if err := t.exec(`UPDATE members SET last_contact = $2, status = COALESCE($3, status) WHERE key_hash = $1 AND state <> $4`,
						key, contacts[key].at.UnixMilli(), contacts[key].status, Revoked); err != nil {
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

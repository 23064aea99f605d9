package venue

import (
	"context"
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// maxNews limits the sales in one reply, so that a lane can read it even if all are of the largest size.
const maxNews = 16

// news returns the sales that the hub has changed for a lane. If there are none
// and the lane asks to wait, it waits for some, for up to [protocol.NewsWait].
func (v *Venue) news(ctx context.Context, from *member, req protocol.NewsRequest) (protocol.NewsReply, error) {
	if err := v.registerRequest(ctx, from, req.Seen); err != nil {
		return protocol.NewsReply{}, err
	}
	v.noteContact(from, req.Status)
	v.noteNoSecret(ctx, from, req.Follows)
	hasNews := v.newsSignal(from.lane).Next()
	news, err := v.readNews(ctx, from, req)
	if err != nil || !req.Wait || len(news.Sales) > 0 || news.Settings != nil || news.Era != req.Seen.Era {
		return news, err
	}
	timeout := time.NewTimer(protocol.NewsWait)
	defer timeout.Stop()
	select {
	case <-hasNews:
	case <-timeout.C:
	case <-v.stopped:
		return news, sale.Saying(sale.ReasonHubAway, "The hub is stopping.")
	case <-ctx.Done():
		return news, ctx.Err()
	}
	if err := v.reread(ctx, from); err != nil {
		return protocol.NewsReply{}, err
	}
	return v.readNews(ctx, from, req)
}

// readNews uses the venue's row that was read with the member. That row is no
// newer than the records read here, so the reply's Heard skips no change.
func (v *Venue) readNews(ctx context.Context, from *member, req protocol.NewsRequest) (protocol.NewsReply, error) {
	news := protocol.NewsReply{HubState: v.hubStateFor(from.hub, from), Heard: from.hub.Tick, Settings: v.settingsFor(from, req.Follows)}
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
		hubCopy := protocol.HubCopy{Sale: r.withoutCredentials()}
		if r.branch == req.Branch {
			hubCopy.Base = r.base
		}
		news.Sales = append(news.Sales, hubCopy)
		news.Heard = max(news.Heard, r.tell)
	}
	if len(found) == maxNews {
		news.Heard = found[maxNews-1].tell
	}
	return news, failed("read lane "+from.name+"'s news", err)
}

func (v *Venue) hubStateFor(now venueRow, of *member) protocol.HubState {
	state := protocol.HubState{Seen: now.Seen, Caps: v.opts.Caps, Version: v.opts.Version, Setup: v.opts.Setup, Replaced: of.replaced, Restored: now.restoredAt != 0}
	state.Caps.Enabled = state.Caps.Enabled && !of.replaced
	return state
}

// newsSignal wakes the lane's requests that are waiting for news.
func (v *Venue) newsSignal(lane laneID) *wait.Broadcast {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.newsSignals[lane] == nil {
		v.newsSignals[lane] = &wait.Broadcast{}
	}
	return v.newsSignals[lane]
}

func (v *Venue) notifyAllLanes() {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, lane := range slices.Sorted(maps.Keys(v.newsSignals)) {
		v.newsSignals[lane].Notify()
	}
}

package hubclient

import (
	"context"
	"errors"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// keepListening fetches the hub's news until ctx ends.
func (c *Client) keepListening(ctx context.Context) {
	// The first request, and the first after a failure, is no long poll. The hub answers it at once, so
	// the lane's status is soon right.
	for failures, longPoll := 0, false; ; {
		_, err := c.applyNews(ctx, longPoll)
		if ctx.Err() != nil {
			return
		}
		pause := c.recordResult(&c.newsFault, err, failures)
		longPoll = err == nil
		if !longPoll {
			failures++
			wait.Sleep(ctx, pause)
		} else if failures > 0 {
			failures = 0
			c.wakeFeed.Send()
		}
	}
}

// applyNews fetches the hub's changes to this lane's sales, and writes them to the journal. It reports
// whether there were any.
func (c *Client) applyNews(ctx context.Context, longPoll bool) (gotNews bool, err error) {
	m, limit := c.state(), shortTimeout
	req := protocol.NewsRequest{Seen: m.Seen, Branch: m.Branch, Heard: m.Heard, Wait: longPoll, Follows: c.follows()}
	if longPoll {
		limit += protocol.NewsWait
		req.Status = c.laneStatus()
	}
	hub := c.connection()
	news, err := askHub(ctx, hub, protocol.NewsRoute, limit, req)
	if err != nil {
		return false, err
	}
	c.applyHubState(news.HubState)
	if news.Settings != nil && req.Follows != nil {
		c.takeSettings(hub, news.Setup, *news.Settings)
	}
	for _, s := range news.Sales {
		_, err := c.lane.Settler.Amend(s.Sale.ID, merge.AtLane(&s.Sale, s.Base))
		// These errors do not stop the news: another copy of the journal may have made the sale, this copy may
		// not be adopted yet, or the sale's record may be damaged.
		if err != nil && !errors.Is(err, sale.ErrNoSuchSale) && sale.CodeOf(err) != sale.ReasonNotAdopted && !errors.Is(err, daybook.ErrDamaged) {
			return false, err
		}
	}
	c.locked(func() {
		if c.stored.Seen.Era == news.Era && c.stored.Branch == m.Branch {
			c.stored.Heard = max(c.stored.Heard, news.Heard)
		}
	})
	gotNews = len(news.Sales) > 0
	if gotNews {
		_ = c.saveState() // if this fails, the hub sends the same news again
	}
	return gotNews, nil
}

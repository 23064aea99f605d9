package hubclient

import (
	"context"
	"errors"
	"reflect"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

func (u *Client) keepListening(ctx context.Context) {
	// The first call, and the first after a failure, is answered at once, so that the status is soon right.
	for failures, longPoll := 0, false; ; {
		_, err := u.listen(ctx, longPoll)
		if ctx.Err() != nil {
			return
		}
		pause := u.retry(&u.newsFault, err, failures)
		if longPoll = err == nil; !longPoll {
			failures++
			wait.Sleep(ctx, pause)
		} else if failures > 0 {
			failures = 0
			u.wakeFeed.Send()
		}
	}
}

// listen takes in what the hub has done to this lane's sales, and reports whether there was any.
func (u *Client) listen(ctx context.Context, longPoll bool) (told bool, err error) {
	m, limit := u.recall(), shortCall
	req := protocol.NewsRequest{Seen: m.Seen, Branch: m.Branch, Heard: m.Heard, Wait: longPoll}
	if longPoll {
		limit += protocol.NewsWait
		req.Status = u.report()
	}
	news, err := call(ctx, u.client(), protocol.NewsRoute, limit, req)
	if err != nil {
		return false, err
	}
	u.heardFrom(news.HubState)
	for _, s := range news.Sales {
		_, err := u.lane.Settler.Amend(s.Sale.ID, merge.AtLane(&s.Sale, s.Base))
		// Another copy of the journal may have made the sale, or have to adopt it.
		if err != nil && !errors.Is(err, sale.ErrNoSuchSale) && sale.CodeOf(err) != sale.ReasonNotAdopted && !errors.Is(err, daybook.ErrDamaged) {
			return false, err
		}
	}
	u.with(func() {
		if u.memory.Seen.Era == news.Era && u.memory.Branch == m.Branch {
			u.memory.Heard = max(u.memory.Heard, news.Heard)
		}
	})
	if told = len(news.Sales) > 0; told {
		_ = u.save() // else they are heard again
	}
	return told, nil
}

// reportGap lets a sale settle before the lane's status is looked at.
const reportGap = time.Second

// keepReporting tells the hub's board of a change without waiting for the next round of news.
func (u *Client) keepReporting(ctx context.Context) {
	var told *protocol.Status
	for changed := u.lane.Changed.Next(); u.opts.Report != nil && wait.For(ctx, changed, time.Hour) && wait.Sleep(ctx, reportGap); {
		changed = u.lane.Changed.Next()
		if now := u.report(); !u.Away() && !reflect.DeepEqual(now, told) {
			m := u.recall()
			told = now
			_, _ = call(ctx, u.client(), protocol.NewsRoute, shortCall, protocol.NewsRequest{Seen: m.Seen, Branch: m.Branch, Heard: m.Heard, Status: now}) // keepListening repeats it all
		}
	}
}

func (u *Client) report() *protocol.Status {
	var status protocol.Status
	if u.opts.Report != nil {
		status = u.opts.Report()
	}
	u.with(func() { status.Behind = u.behind || u.feedFault != nil })
	return &status
}

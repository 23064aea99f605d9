package hubclient

import (
	"context"
	"reflect"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/shared/protocol"
)

// reportDelay gives a sale time to settle before the lane's status is read.
const reportDelay = time.Second

// keepReporting sends the lane's status to the hub when it changes, without waiting for the next
// request for news.
func (c *Client) keepReporting(ctx context.Context) {
	var lastSent *protocol.Status
	changed := c.lane.Changed.Next()
	for c.opts.Report != nil && wait.For(ctx, changed, time.Hour) && wait.Sleep(ctx, reportDelay) {
		changed = c.lane.Changed.Next()
		if status := c.laneStatus(); !c.Away() && !reflect.DeepEqual(status, lastSent) {
			m := c.state()
			lastSent = status
			req := protocol.NewsRequest{Seen: m.Seen, Branch: m.Branch, Heard: m.Heard, Status: status}
			_, _ = askHub(ctx, c.connection(), protocol.NewsRoute, shortTimeout, req) // keepListening sends the status and fetches the news too
		}
	}
}

func (c *Client) laneStatus() *protocol.Status {
	var status protocol.Status
	if c.opts.Report != nil {
		status = c.opts.Report()
	}
	status.Lane = c.opts.Lane
	c.locked(func() { status.Behind = c.behind || c.feedFault != nil })
	return &status
}

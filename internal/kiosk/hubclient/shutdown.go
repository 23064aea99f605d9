package hubclient

import (
	"context"
	"errors"
	"slices"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// How long a shutdown waits for the hub, and how long if the hub was already away.
const (
	shutdownTimeout     = 2 * time.Second
	shutdownTimeoutAway = 300 * time.Millisecond
)

// ReportShutdown uploads what is left, and tells the hub that the lane is closed if nothing is unsettled.
// Call it after an orderly end of [Client.Run], once nothing else can write to the journal. It works
// although ctx has ended. If it fails, the hub shows the lane as silent.
func (c *Client) ReportShutdown(ctx context.Context) {
	hub := c.connection()
	if hub == nil {
		return
	}
	defer hub.close()
	limit := shutdownTimeout
	if c.Away() {
		limit = shutdownTimeoutAway
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), limit)
	defer cancel()
	var err error
	for range hub.addresses { // each failure moves the connection to the next address
		err = c.feedGate.Do(ctx, func() error { return c.sendShutdown(ctx) })
		if !isAway(err) {
			break
		}
	}
	if err != nil {
		c.opts.Logger.Warn("the hub will show this lane as silent, and not as closed", "cause", err)
	}
}

func (c *Client) sendShutdown(ctx context.Context) error {
	if err := c.exchangeAll(ctx); err != nil {
		return err
	}
	unsettled, err := c.opts.Journal.Unsettled()
	switch {
	case err != nil:
		return err
	case slices.ContainsFunc(unsettled, func(s sale.Sale) bool { return !sale.InReview(&s) }): // the hub shows a sale in review to a manager
		return errors.New("some sales are not settled")
	case slices.ContainsFunc(c.outboxRefunds(), outboxRefund.waiting):
		return errors.New("a refund for another lane's sale still waits for the hub")
	}
	m := c.state()
	_, err = askHub(ctx, c.connection(), protocol.ShutdownRoute, shortTimeout, protocol.ShutdownRequest{Seen: m.Seen, Branch: m.Branch, Cursor: *c.cursor})
	return err
}

// exchangeAll uploads and fetches until neither side has more. The caller holds feedGate.
func (c *Client) exchangeAll(ctx context.Context) error {
	for {
		moreToSend, err := c.feedOnce(ctx)
		if err != nil {
			return err
		}
		gotNews, err := c.applyNews(ctx, false)
		if err != nil || !moreToSend && !gotNews {
			return err
		}
	}
}

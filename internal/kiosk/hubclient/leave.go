package hubclient

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
)

// LeaveResult is the result of leaving.
type LeaveResult struct {
	WasJoined bool `json:"was_joined"`
	Held      int  `json:"held"` // sales and refunds that the hub may have settled, and a manager must check
}

// Leave ends the membership once the hub agrees that neither side has anything open. With force it
// also leaves when the hub cannot agree, and holds for review the sales and refunds that the hub may
// have settled.
func (c *Client) Leave(ctx context.Context, force bool) (left LeaveResult, err error) {
	left.WasJoined = c.Joined()
	if !left.WasJoined {
		return left, nil
	}
	err = c.feedGate.Do(ctx, func() error {
		err := c.requestLeave(ctx)
		switch code := sale.CodeOf(err); {
		case err == nil, code == sale.ReasonLaneLeft:
		case code == sale.ReasonNotYet:
			return err
		case !force:
			return sale.Saying(sale.ReasonHubAway, "%v The lane has not left, since the hub may be paying its refunds. If the hub is gone for good, run: fancash-kiosk leave --force", err)
		default: // a hub that is gone refunds nothing, so the sales go with the lane
			if err := c.noteFormerHub(formerHub{}); err != nil {
				return err
			}
		}
		// Even a hub that agrees has said nothing of the sales that it has as another lane's.
		left.Held, err = c.sendHubWorkToReview(ctx)
		if err != nil {
			return err
		}
		return c.removeMembership()
	})
	return left, err
}

// requestLeave exchanges all changes with the hub, and then asks to leave. It tries again if a sale
// was made between the last upload and the request.
func (c *Client) requestLeave(ctx context.Context) (err error) {
	for range 3 {
		latest, _ := c.opts.Journal.Latest() // the zero value if there is no sale
		c.era = 0                            // the feed then asks for the hub's cursor, which a retirement may have set back
		if err := c.exchangeAll(ctx); err != nil {
			return err
		}
		if waiting := c.Status().RefundsWaiting; waiting > 0 {
			return sale.Saying(sale.ReasonNotYet, "Refunds taken here for other lanes' sales that the hub has not taken yet: %d. "+
				"Leave once it has. If one matches no sale, resolve it under Needs attention at the hub.", waiting)
		}
		m := c.state()
		// Note this first, since the hub's answer may be lost.
		if err := c.noteFormerHub(formerHub{HubKey: m.HubKey, Revision: journal.Revision(c.cursor.Revision), Seq: latest.Seq}); err != nil {
			return err
		}
		req := protocol.LeaveRequest{Seen: m.Seen, Branch: m.Branch, Cursor: *c.cursor, Heard: m.Heard}
		_, err = askHub(ctx, c.connection(), protocol.LeaveRoute, uploadTimeout, req)
		if sale.CodeOf(err) != sale.ReasonNotYet {
			break
		}
	}
	return err
}

// sendHubWorkToReview marks, for a manager to check, the sales and refunds that the hub may have
// settled without the lane hearing of it. It returns their number.
func (c *Client) sendHubWorkToReview(ctx context.Context) (held int, err error) {
	unsettled, err := c.opts.Journal.Unsettled()
	if err != nil {
		return 0, err
	}
	for _, s := range unsettled {
		if s.Foreign || (!s.Taken && !merge.HasStampedOpenRefund(&s)) {
			continue
		}
		if _, err := c.lane.Settler.Amend(s.ID, func(e sale.Edit) error {
			merge.DoubtOpenRefunds(e)
			if e.Taken && merge.Collecting(e.Sale) {
				e.Quarantine(e.At)
			}
			return nil
		}); err != nil {
			return held, err
		}
		held++
	}
	givenUp, err := c.giveUpOutbox(ctx)
	return held + givenUp, err
}

// removeMembership records that the lane has left, and deletes the membership file.
func (c *Client) removeMembership() error {
	c.membershipFile.Lock()
	defer c.membershipFile.Unlock()
	c.locked(func() { c.stored.Joined = false })
	err := errors.Join(c.opts.Journal.KeepNone(), c.saveState())
	if err == nil {
		err = os.Remove(filepath.Join(c.opts.Dir, settings.MembershipFile))
		if errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	if err != nil {
		c.locked(func() { c.stored.Joined = true })
		return fmt.Errorf("the lane cannot note that it has left, so run fancash-kiosk leave again: %w", err)
	}
	c.locked(func() { c.hub, c.membershipFault, c.feedFault, c.newsFault = nil, nil, nil, nil })
	c.joined.Store(false)
	if c.opts.Follower != nil {
		c.opts.Follower.Left()
	}
	c.applyCaps()
	c.membershipChanged.Send()
	return nil
}

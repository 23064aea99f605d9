package hubclient

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
)

type membership struct {
	// Pending is a key that no hub is known to have taken. It is kept so that a
	// join whose answer was lost can be repeated.
	Pending bool `json:"pending,omitempty"`

	Lane      string           `json:"lane"`
	Addresses []string         `json:"addresses"`
	HubKey    protocol.KeyHash `json:"hub_key"`
	Identity  string           `json:"identity"`
	Caps      protocol.Caps    `json:"caps"` // until the hub is next heard
}

var errDamagedMembership error = sale.Saying(sale.ReasonLaneUnknown, "%s in the state directory is damaged. Revoke the lane at the hub. %s", settings.MembershipFile, joinAgain)

// readMembership returns nil if there is none.
func readMembership(dir string) (m *membership, err error) {
	text, err := os.ReadFile(filepath.Join(dir, settings.MembershipFile))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case json.Unmarshal(text, &m) != nil:
		return nil, errDamagedMembership
	}
	return m, nil
}

func (m *membership) write(dir string) error {
	path := filepath.Join(dir, settings.MembershipFile)
	text, _ := json.MarshalIndent(m, "", "  ") // strings and numbers
	err := errors.Join(os.MkdirAll(dir, 0o700), disk.WriteFile(path, text, 0o600))
	if info, statErr := os.Stat(dir); err == nil && statErr == nil && os.Geteuid() == 0 { // the daemon is not root
		owner := info.Sys().(*syscall.Stat_t)
		err = os.Chown(path, int(owner.Uid), int(owner.Gid))
	}
	if err != nil {
		return sale.Saying(sale.ReasonJournalFailed, "The lane's key cannot be saved: %v. Run the command with sudo, and check that the disk is not full.", err)
	}
	return nil
}

// Joining is the result of a join.
type Joining struct {
	Address string `json:"address"`
	Site    string `json:"site"`
}

// Enrol joins a lane whose daemon is stopped. It needs no journal.
func Enrol(ctx context.Context, opts Options, line string) (Joining, error) {
	invitation, err := protocol.ParseInvitation(line)
	if err != nil {
		return Joining{}, err
	}
	m := membership{Pending: true, Lane: opts.Lane, Addresses: invitation.Addresses, HubKey: invitation.HubKey}
	old, _ := readMembership(opts.Dir) // a damaged one is replaced
	if old != nil && !old.Pending && old.HubKey != m.HubKey {
		return Joining{}, errOtherHub
	}
	var joining Joining
	if old != nil && old.HubKey == m.HubKey {
		m.Identity, m.Pending = old.Identity, old.Pending
		if joining, err = m.enrol(ctx, opts, invitation.Secret); sale.CodeOf(err) != sale.ReasonLaneKeyUsed && !errors.Is(err, errDamagedMembership) {
			return joining, err
		}
	}
	identity, err := protocol.NewIdentity("fancash-kiosk")
	if err != nil {
		return Joining{}, err
	}
	m.Identity = string(identity)
	if err := m.write(opts.Dir); err != nil {
		return Joining{}, err
	}
	return m.enrol(ctx, opts, invitation.Secret)
}

var errOtherHub error = sale.Saying(sale.ReasonBadInvitation, "This lane has joined another hub. Run fancash-kiosk leave first.")

func (m *membership) enrol(ctx context.Context, opts Options, secret string) (Joining, error) {
	hub, err := newConnection(m, opts.Transport)
	if err != nil {
		return Joining{}, err
	}
	defer hub.close()
	var welcome protocol.JoinReply
	for range m.Addresses {
		if welcome, err = call(ctx, hub, protocol.JoinRoute, uploadCall, protocol.JoinRequest{Secret: secret, Lane: m.Lane}); !isAway(err) {
			break
		}
	}
	if err != nil {
		return Joining{}, err
	}
	m.Pending, m.Caps = false, welcome.Caps
	return Joining{hub.address(), welcome.Site}, m.write(opts.Dir)
}

// Join enrols a running lane. One that has joined this hub before keeps its place.
func (u *Client) Join(ctx context.Context, line string) (joining Joining, err error) {
	err = u.feeding.Do(ctx, func() error {
		if joining, err = Enrol(ctx, u.opts, line); err == nil {
			u.takeUp()
			u.applyCaps()
			u.rejoined.Send()
		}
		return err
	})
	return joining, err
}

// Leaving is the result of leaving.
type Leaving struct {
	WasJoined bool `json:"was_joined"`
	Held      int  `json:"held"` // sales and refunds that the hub may have settled, and a manager must check
}

// Leave ends the membership once the hub agrees that neither side has anything
// open. With force it does without the hub, and holds for review what that may have done.
func (u *Client) Leave(ctx context.Context, force bool) (left Leaving, err error) {
	if left.WasJoined = u.Joined(); !left.WasJoined {
		return left, nil
	}
	err = u.feeding.Do(ctx, func() error {
		err := u.takeLeave(ctx)
		switch code := sale.CodeOf(err); {
		case err == nil, code == sale.ReasonLaneLeft:
		case code == sale.ReasonNotYet:
			return err
		case !force:
			return sale.Saying(sale.ReasonHubAway, "%v The lane has not left, since the hub may be paying its refunds. If the hub is gone for good, run: fancash-kiosk leave --force", err)
		default:
			if left.Held, err = u.holdWhatTheHubHad(ctx); err != nil {
				return err
			}
		}
		return u.forget()
	})
	return left, err
}

// takeLeave goes round again if a sale comes between the last upload and the request.
func (u *Client) takeLeave(ctx context.Context) (err error) {
	for range 3 {
		for more := true; more; {
			var told bool
			if more, err = u.feed(ctx); err == nil {
				told, err = u.listen(ctx, false)
			}
			if more = more || told; err != nil {
				return err
			}
		}
		if waiting := u.Status().RefundsWaiting; waiting > 0 {
			return sale.Saying(sale.ReasonNotYet, "Refunds taken here for other lanes' sales that the hub has not taken yet: %d. Leave once it has.", waiting)
		}
		m := u.recall()
		if _, err = call(ctx, u.client(), protocol.LeaveRoute, uploadCall, protocol.LeaveRequest{Seen: m.Seen, Branch: m.Branch, Cursor: *u.cursor, Heard: m.Heard}); sale.CodeOf(err) != sale.ReasonNotYet {
			break
		}
	}
	return err
}

func (u *Client) holdWhatTheHubHad(ctx context.Context) (held int, err error) {
	unsettled, err := u.opts.Journal.Unsettled()
	if err != nil {
		return 0, err
	}
	for _, s := range unsettled {
		if s.Foreign || (!s.Taken && !merge.HasStampedOpenRefund(&s)) {
			continue
		}
		if _, err := u.lane.Settler.Amend(s.ID, func(e sale.Edit) error {
			if merge.DoubtOpenRefunds(e); e.Taken && merge.Collecting(e.Sale) {
				e.Quarantine(e.At)
			}
			return nil
		}); err != nil {
			return held, err
		}
		held++
	}
	given, err := u.giveUpOutbox(ctx)
	return held + given, err
}

func (u *Client) forget() error {
	u.with(func() { u.memory.Joined = false })
	err := errors.Join(u.opts.Journal.KeepNone(), u.save())
	if err == nil {
		if err = os.Remove(filepath.Join(u.opts.Dir, settings.MembershipFile)); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	if err != nil {
		u.with(func() { u.memory.Joined = true })
		return fmt.Errorf("the lane cannot note that it has left, so run fancash-kiosk leave again: %w", err)
	}
	u.with(func() { u.hub, u.unusable, u.feedFault, u.newsFault = nil, nil, nil, nil })
	u.joined.Store(false)
	u.applyCaps()
	u.rejoined.Send()
	return nil
}

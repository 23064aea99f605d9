package fanatics

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"

	"fancash-kiosk/redeem"
)

// nobody is the customer whom a probe looks up. A refusal is expected.
const nobody redeem.FanID = "00000000-0000-0000-0000-000000000000"

// knownGood records which calls have worked. With it the client can tell Fanatics from a proxy or
// firewall that answers in its place.
type knownGood struct {
	fan          redeem.FanID // the last customer who was looked up
	exchanged    bool         // a code has been exchanged
	usesEnvelope bool         // Fanatics has refused the probe in its envelope
	probeShape   string       // the shape of Fanatics' last refusal of the probe that had no envelope
}

// updateKnown changes the record of what has worked, and returns a copy of it.
func (c *Client) updateKnown(change func(*knownGood)) knownGood {
	c.mu.Lock()
	defer c.mu.Unlock()
	change(&c.known)
	return c.known
}

// refusalOrOutage returns the refusal, or an outage if the link is down. It probes the link only for a
// refusal that is not in Fanatics' shape, which a proxy could have sent.
func (c *Client) refusalOrOutage(ctx context.Context, refusal *redeem.Refusal) error {
	if refusal.Anonymous {
		if outage, down := errors.AsType[*redeem.Outage](c.Probe(ctx, true)); down {
			// NoEffect is not copied: the refused call was sent, even if the probe was not.
			return &redeem.Outage{Cause: outage.Cause, RetryAfter: outage.RetryAfter}
		}
	}
	return refusal
}

// Probe implements [redeem.Gateway].
func (c *Client) Probe(ctx context.Context, thorough bool) error {
	token, tokenErr := c.probeToken(ctx, thorough)
	if errors.As(tokenErr, new(*redeem.Outage)) {
		return tokenErr
	}
	if !thorough { // the regular probe of a link that is up
		c.keepTokenConnection(ctx)
	}
	answer, err := c.send(ctx, c.lookupRequest(token, nobody))
	if err != nil {
		return err
	}
	known := c.updateKnown(func(known *knownGood) { known.usesEnvelope = known.usesEnvelope || answer.inEnvelope() })
	switch {
	case answer.isFanaticsLookup():
		c.updateClock(answer.header)
	case !thorough && answer.shape() != known.probeShape:
		return c.Probe(ctx, true) // the token may have been revoked
	case thorough:
		if err := c.checkBareAnswer(ctx, answer, known, token); err != nil {
			return err
		}
		c.updateKnown(func(known *knownGood) { known.probeShape = answer.shape() })
	}
	if c.keys.stale() {
		_ = c.CheckKeys(ctx) // the old keys serve until an exchange needs new ones and says so
	}
	return tokenErr
}

// isFanaticsLookup reports whether the reply is an account, or a refusal in Fanatics' envelope.
func (r reply) isFanaticsLookup() bool {
	_, wellFormed := r.account()
	return wellFormed || r.inEnvelope()
}

// checkBareAnswer returns nil if an answer to the probe that has no envelope comes from Fanatics. If a
// customer's lookup has worked before, repeating that lookup decides. Otherwise the answer counts if
// the vendor documents its status for a lookup, and Fanatics has never refused the probe in its
// envelope.
func (c *Client) checkBareAnswer(ctx context.Context, answer reply, known knownGood, token redeem.Secret) error {
	if known.fan == "" || token == "" {
		documented := answer.status == http.StatusBadRequest ||
			(json.Valid(answer.body) && (answer.status == http.StatusUnauthorized || answer.status == http.StatusNotFound))
		if documented && (!known.usesEnvelope || token == "") {
			return nil
		}
		return unexpectedAnswer(answer, "fanatics.loyalty_url")
	}
	control, err := c.send(ctx, c.lookupRequest(token, known.fan))
	if err == nil && !control.isFanaticsLookup() {
		return unexpectedAnswer(control, "fanatics.loyalty_url")
	}
	return err
}

// unexpectedAnswer is the outage for a call that should have worked, and got an answer that may not be
// from Fanatics. settings names what to check.
func unexpectedAnswer(answer reply, settings string) *redeem.Outage {
	return &redeem.Outage{Cause: "a call that should work got " + answer.summary() +
		", which is no customer's fault; check the kiosk's " + settings + ", and any proxy or firewall"}
}

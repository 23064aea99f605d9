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

// knownGood is what has worked, and so tells Fanatics from a stranger that
// answers in its place.
type knownGood struct {
	fan       redeem.FanID // the last customer who was looked up
	exchanged bool         // a code has been exchanged
	explains  bool         // Fanatics has refused the probe in its envelope
	probe     string       // the shape of its last bare refusal of the probe
}

func (c *Client) learn(change func(*knownGood)) knownGood {
	c.mu.Lock()
	defer c.mu.Unlock()
	change(&c.known)
	return c.known
}

// unlessLinkIsDown passes a refusal on, unless anyone could have given it and
// calls that are known to be good fail too.
func (c *Client) unlessLinkIsDown(ctx context.Context, refusal *redeem.Refusal) error {
	if refusal.Anonymous {
		if outage, down := errors.AsType[*redeem.Outage](c.Probe(ctx, true)); down {
			// The refused call did leave, whatever became of the probe.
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
	answer, err := c.send(ctx, c.lookupRequest(token, nobody))
	if err != nil {
		return err
	}
	known := c.learn(func(known *knownGood) { known.explains = known.explains || answer.inEnvelope() })
	switch {
	case answer.isLookupsAnswer():
		c.noteTime(answer.header)
	case !thorough && answer.shape() != known.probe:
		return c.Probe(ctx, true) // the token may have been revoked
	case thorough:
		if err := c.vouchFor(ctx, answer, known, token); err != nil {
			return err
		}
		c.learn(func(known *knownGood) { known.probe = answer.shape() })
	}
	if c.keys.stale() {
		_ = c.CheckKeys(ctx) // the old keys serve until an exchange needs new ones and says so
	}
	return tokenErr
}

func (r reply) isLookupsAnswer() bool {
	_, wellFormed := r.account()
	return wellFormed || r.inEnvelope()
}

// vouchFor decides whether a bare answer to the probe is Fanatics'. A lookup
// that has worked before settles it. Without one, it is taken to be if the
// vendor documents its status for a lookup, and has not been heard to explain itself.
func (c *Client) vouchFor(ctx context.Context, answer reply, known knownGood, token redeem.Secret) error {
	if known.fan == "" || token == "" {
		documented := answer.status == http.StatusBadRequest ||
			(json.Valid(answer.body) && (answer.status == http.StatusUnauthorized || answer.status == http.StatusNotFound))
		if documented && (!known.explains || token == "") {
			return nil
		}
		return stranger(answer, "fanatics.loyalty_url")
	}
	control, err := c.send(ctx, c.lookupRequest(token, known.fan))
	if err == nil && !control.isLookupsAnswer() {
		return stranger(control, "fanatics.loyalty_url")
	}
	return err
}

func stranger(answer reply, settings string) *redeem.Outage {
	return &redeem.Outage{Cause: "a call that should work got " + answer.summary() +
		", which is no customer's fault; check the kiosk's " + settings + ", and any proxy or firewall"}
}

package redeem

import (
	"context"
	"errors"
	"time"
)

// access gets the tokens for one customer. One goroutine uses it at a time,
// without Kiosk.mu.
type access struct {
	kiosk       *Kiosk
	fan         FanID
	credentials Credentials
}

// maxTokenMargin is how long before its end a token is renewed.
const maxTokenMargin = 30 * time.Second

// customerToken returns the customer's token while it lasts, then a refreshed
// one, then one from a new exchange. It never returns the stale one.
func (a *access) customerToken(ctx context.Context, stale Secret) (Secret, error) {
	c, gateway := &a.credentials, a.kiosk.gateway
	if c.AccessToken != "" && c.AccessToken != stale && a.kiosk.clock.now().Before(c.RenewAt) {
		return c.AccessToken, nil
	}
	if c.RefreshToken != "" {
		grant, err := gateway.Refresh(ctx, c.RefreshToken)
		if err == nil || isOutage(err) {
			return a.keep(grant, err)
		}
		c.RefreshToken = ""
	}
	if c.Assertion == "" {
		return "", &Refusal{Kind: RefusedAssertion, Detail: "it is no longer stored"}
	}
	grant, err := gateway.Exchange(ctx, c.Assertion)
	a.kiosk.heardOfCredentials(err)
	if err == nil && a.fan != "" && grant.Fan != a.fan {
		err = &Refusal{Kind: RefusedIDToken, Detail: "it names another customer than before"}
	}
	return a.keep(grant, err)
}

func (a *access) keep(grant Grant, err error) (Secret, error) {
	if err != nil {
		return "", err
	}
	if grant.Fan != "" {
		a.fan = grant.Fan
	}
	if grant.RefreshToken != "" {
		a.credentials.RefreshToken = grant.RefreshToken
	}
	a.credentials.AccessToken = grant.AccessToken
	a.credentials.RenewAt = a.kiosk.clock.now().Add(grant.Lifetime - min(maxTokenMargin, grant.Lifetime/4))
	return grant.AccessToken, nil
}

// token returns a token for op, given those that Fanatics has just turned
// down for it. A hold is only ever made on the customer's own authority; the
// server token may finish or undo what that began.
func (a *access) token(ctx context.Context, op Operation, rejected []Secret) (Secret, error) {
	var stale Secret
	if len(rejected) > 0 {
		stale = rejected[len(rejected)-1]
	}
	if op == OpAuth {
		return a.customerToken(ctx, stale)
	}
	// Two rejections in a row mean that the customer's grant lacks the scope.
	if len(rejected) < 2 {
		if token, err := a.customerToken(ctx, stale); err == nil || isOutage(err) {
			return token, err
		}
	}
	// Always a new one: a refusal that does not blame a dead token would be final.
	token, err := a.kiosk.gateway.ServerToken(ctx)
	if err != nil && !isOutage(err) {
		err = &Refusal{Kind: RefusedCredentials, Detail: "no server token: " + err.Error()}
	}
	return token, err
}

// balance looks up what the customer can spend.
func (a *access) balance(ctx context.Context) (Amount, error) {
	var stale Secret
	for {
		token, err := a.customerToken(ctx, stale)
		if err != nil {
			return 0, err
		}
		account, err := a.kiosk.gateway.Lookup(ctx, token, a.fan)
		a.kiosk.heardFromLoyalty(err)
		// Any refusal may be a token that ended early, so a new one gets a try.
		if _, refused := errors.AsType[*Refusal](err); refused && stale == "" {
			stale = token
			continue
		}
		if err == nil && !account.Linked {
			err = &Refusal{Kind: RefusedUnverified, Detail: "linked is false"}
		}
		return account.Balance, err
	}
}

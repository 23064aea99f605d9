package link

import (
	"context"
	"errors"
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Access gets the tokens for one customer. One goroutine uses it at a time.
type Access struct {
	link        *Link
	Fan         sale.FanID
	Credentials sale.Credentials
}

// Access starts from what is known of a customer.
func (l *Link) Access(fan sale.FanID, credentials sale.Credentials) Access {
	return Access{l, fan, credentials}
}

// maxTokenMargin is how long before its end a token is renewed.
const maxTokenMargin = 30 * time.Second

// customerToken returns the customer's token while it lasts, then a refreshed
// one, then one from a new exchange. It never returns the stale token. It
// drops a stored token only when Fanatics itself has refused it.
func (a *Access) customerToken(ctx context.Context, stale sale.Secret) (sale.Secret, error) {
	c, gateway := &a.Credentials, a.link.opts.Gateway
	if c.AccessToken != "" && c.AccessToken != stale && a.link.Now().Before(c.RenewAt) {
		return c.AccessToken, nil
	}
	if c.RefreshToken != "" {
		grant, err := gateway.Refresh(ctx, c.RefreshToken)
		if err == nil || sale.IsOutage(err) {
			return a.keep(grant, err)
		}
		if sale.IsRefusal(err, sale.RefusedAssertion) {
			c.RefreshToken = ""
		}
	}
	if c.Assertion == "" {
		return "", &sale.Refusal{Kind: sale.RefusedAssertion, Detail: "it is no longer stored"}
	}
	grant, err := gateway.Exchange(ctx, c.Assertion)
	a.link.noteExchange(err)
	if err == nil && a.Fan != "" && grant.Fan != a.Fan {
		err = &sale.Refusal{Kind: sale.RefusedIDToken, Detail: "it names another customer than before"}
	}
	return a.keep(grant, err)
}

// holdToken is customerToken for a lookup or a hold, which the server token may not
// make. If the code has expired, it falls back on a token that may still work, so that
// the sale is not written off too early.
func (a *Access) holdToken(ctx context.Context, stale sale.Secret) (sale.Secret, error) {
	token, err := a.customerToken(ctx, stale)
	if err == nil || sale.IsOutage(err) {
		return token, err
	}
	c := a.Credentials
	if c.AccessToken != "" && (c.AccessToken != stale || a.link.Now().Before(c.RenewAt.Add(maxTokenMargin))) {
		return c.AccessToken, nil
	}
	if sale.IsRefusal(err, sale.RefusedAssertion) && c.RefreshToken != "" {
		err = &sale.Refusal{Kind: sale.RefusedUnexplained, Detail: "the code is refused, and its refresh token got no clear answer"}
	}
	return "", err
}

// DropIfRejected takes the answer to a call, and forgets a token that Fanatics itself turned down.
func (a *Access) DropIfRejected(token sale.Secret, err error) {
	if refusal, ok := errors.AsType[*sale.Refusal](err); ok && refusal.Kind == sale.RefusedToken && !refusal.Anonymous &&
		token == a.Credentials.AccessToken {
		a.Credentials.AccessToken = ""
	}
}

func (a *Access) keep(grant Grant, err error) (sale.Secret, error) {
	if err != nil {
		return "", err
	}
	if grant.Fan != "" {
		a.Fan = grant.Fan
	}
	if grant.RefreshToken != "" {
		a.Credentials.RefreshToken = grant.RefreshToken
	}
	a.Credentials.AccessToken = grant.AccessToken
	a.Credentials.RenewAt = a.link.Now().Add(grant.Lifetime - min(maxTokenMargin, grant.Lifetime/4))
	return grant.AccessToken, nil
}

// Token returns a token for op, given those that Fanatics has just turned
// down for it. A hold is only ever made on the customer's own authority; the
// server token may finish or undo what that began.
func (a *Access) Token(ctx context.Context, op sale.Operation, rejected []sale.Secret) (sale.Secret, error) {
	var stale sale.Secret
	if len(rejected) > 0 {
		stale = rejected[len(rejected)-1]
	}
	if op == sale.OpAuth {
		return a.holdToken(ctx, stale)
	}
	// Two rejections in a row mean that the customer's grant lacks the scope.
	if len(rejected) < 2 {
		if token, err := a.customerToken(ctx, stale); err == nil || sale.IsOutage(err) {
			return token, err
		}
	}
	// Always get a new server token. A call with an expired one could be refused without saying why, and we would give up.
	token, err := a.link.opts.Gateway.ServerToken(ctx)
	if err != nil && !sale.IsOutage(err) {
		err = &sale.Refusal{Kind: sale.RefusedCredentials, Detail: "no server token: " + err.Error()}
	}
	return token, err
}

// TestRoute makes a lookup before a call that can be sent only once. It fails unless
// the answer comes from Fanatics itself. It returns the balance, or nil if Fanatics gave none.
func (a *Access) TestRoute(ctx context.Context, token sale.Secret) (*sale.BalanceReading, error) {
	account, err := a.link.opts.Gateway.Lookup(ctx, token, a.Fan)
	a.link.noteAnswer(err)
	if refusal, ok := errors.AsType[*sale.Refusal](err); ok && !refusal.Anonymous {
		return nil, nil
	}
	if err != nil || !account.Linked {
		return nil, err
	}
	return &sale.BalanceReading{Balance: account.Balance, At: a.link.FanaticsNow()}, nil
}

// Balance looks up what the customer can spend.
func (a *Access) Balance(ctx context.Context) (sale.BalanceReading, error) {
	var stale sale.Secret
	for {
		token, err := a.holdToken(ctx, stale)
		if err != nil {
			return sale.BalanceReading{}, err
		}
		account, err := a.link.opts.Gateway.Lookup(ctx, token, a.Fan)
		a.link.noteAnswer(err)
		a.DropIfRejected(token, err)
		// Any refusal may be a token that ended early, so a new one gets a try.
		if _, refused := errors.AsType[*sale.Refusal](err); refused && stale == "" {
			stale = token
			continue
		}
		if err == nil && !account.Linked {
			err = &sale.Refusal{Kind: sale.RefusedUnverified, Detail: "linked is false"}
		}
		return sale.BalanceReading{Balance: account.Balance, At: a.link.FanaticsNow()}, err
	}
}

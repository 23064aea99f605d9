package fanatics

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"fancash-kiosk/redeem"
)

// serverScopes leaves out fancash:auth: only a customer's token makes a hold.
const serverScopes = "fancash:lookup fancash:capture fancash:void fancash:refund"

const (
	assumedLifetime = 5 * time.Minute // if expires_in is missing
	longestLifetime = 24 * time.Hour
)

type tokenReply struct {
	AccessToken  string      `json:"access_token"`
	RefreshToken string      `json:"refresh_token"`
	IDToken      string      `json:"id_token"`
	ExpiresIn    json.Number `json:"expires_in"`
}

func (t tokenReply) grant() redeem.Grant {
	lifetime := assumedLifetime
	if seconds, err := t.ExpiresIn.Float64(); err == nil && seconds > 0 {
		lifetime = time.Duration(min(seconds, longestLifetime.Seconds()) * float64(time.Second))
	}
	return redeem.Grant{AccessToken: redeem.Secret(t.AccessToken), RefreshToken: redeem.Secret(t.RefreshToken), Lifetime: lifetime}
}

// Exchange implements [redeem.Gateway]. The grant type is the literal
// "jwt_bearer", not RFC 7523's URN (documented).
func (c *Client) Exchange(ctx context.Context, assertion redeem.Secret) (redeem.Grant, error) {
	form := url.Values{"grant_type": {"jwt_bearer"}, "assertion": {string(assertion)}, "redirect_uri": {c.opts.RedirectURI}}
	tokens, err := c.requestToken(ctx, form, assertion)
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok {
		return redeem.Grant{}, c.blame(ctx, refusal)
	}
	if err != nil {
		return redeem.Grant{}, err
	}
	grant := tokens.grant()
	if grant.Fan, err = c.validateIDToken(ctx, tokens.IDToken); err != nil {
		return redeem.Grant{}, err
	}
	return grant, nil
}

// blame decides whether a refused exchange is the assertion's fault or ours.
// It matters: the first writes off a queued sale, the second only delays it.
// If the refusal does not say, our credentials are tried on their own.
func (c *Client) blame(ctx context.Context, refusal *redeem.Refusal) error {
	switch refusal.Kind {
	case refusedGrantType:
		refusal.Kind = redeem.RefusedCredentials
	case redeem.RefusedUnexplained:
		_, err := c.ServerToken(ctx)
		own, refused := errors.AsType[*redeem.Refusal](err)
		switch {
		case err == nil, refused && own.Kind == refusedGrantType:
			refusal.Kind = redeem.RefusedAssertion
		case refused:
			refusal.Kind = redeem.RefusedCredentials
		default:
			// Not an outage: that would let a refused code be accepted offline.
			refusal.Kind = redeem.RefusedUnattributed
		}
	default:
	}
	return refusal
}

// Refresh implements [redeem.Gateway].
func (c *Client) Refresh(ctx context.Context, refreshToken redeem.Secret) (redeem.Grant, error) {
	tokens, err := c.requestToken(ctx, url.Values{"grant_type": {"refresh_token"}, "refresh_token": {string(refreshToken)}}, refreshToken)
	return tokens.grant(), err
}

// probeToken is the last server token while that lasts, so that probing does
// not ask for thousands a day.
func (c *Client) probeToken(ctx context.Context, renew bool) (redeem.Secret, error) {
	c.mu.Lock()
	token, fresh := c.serverToken, time.Now().Before(c.serverRenewAt)
	c.mu.Unlock()
	if fresh && !renew {
		return token, nil
	}
	return c.ServerToken(ctx)
}

// ServerToken implements [redeem.Gateway].
func (c *Client) ServerToken(ctx context.Context) (redeem.Secret, error) {
	tokens, err := c.requestToken(ctx, url.Values{"grant_type": {"client_credentials"}, "scope": {serverScopes}}, "")
	if err != nil {
		return "", err
	}
	grant := tokens.grant()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.serverToken, c.serverRenewAt = grant.AccessToken, time.Now().Add(grant.Lifetime*3/4)
	return grant.AccessToken, nil
}

func (c *Client) requestToken(ctx context.Context, form url.Values, secret redeem.Secret) (tokenReply, error) {
	form.Set("client_id", c.opts.ClientID)
	form.Set("client_secret", string(c.opts.ClientSecret))
	reply, err := c.send(ctx, request{
		method: http.MethodPost, url: c.opts.TokenURL, secrets: []redeem.Secret{secret},
		contentType: "application/x-www-form-urlencoded", body: []byte(form.Encode()),
	})
	if err != nil {
		return tokenReply{}, err
	}
	if !reply.ok() {
		return tokenReply{}, reply.refusal(tokenRefusals, redeem.RefusedUnexplained)
	}
	var tokens tokenReply
	unsendable := func(r rune) bool { return r <= ' ' || r > '~' }
	if json.Unmarshal(reply.body, &tokens) != nil || tokens.AccessToken == "" || strings.ContainsFunc(tokens.AccessToken, unsendable) {
		return tokenReply{}, &redeem.Outage{Cause: "the token service answered without a token"}
	}
	return tokens, nil
}

package fanatics

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/redeem"
)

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
	if refused, ok := errors.AsType[refusedToken](err); ok {
		return redeem.Grant{}, c.attributeRefusal(ctx, refused)
	}
	if err != nil {
		return redeem.Grant{}, err
	}
	c.updateKnown(func(known *knownGood) { known.exchanged = true })
	grant := tokens.grant()
	grant.Fan, err = c.validateIDToken(ctx, tokens.IDToken)
	if err != nil {
		return redeem.Grant{}, err
	}
	return grant, nil
}

// refusedToken is the token service's refusal, with the reply that it came in.
type refusedToken struct {
	*redeem.Refusal
	reply reply
}

func (r refusedToken) Unwrap() error { return r.Refusal }

// attributeRefusal decides whether a refused code or refresh token is the customer's fault or the
// kiosk's. The customer's fault ends the attempt to collect a sale, while the kiosk's only delays it.
// To tell them apart, it asks for a token with the kiosk's credentials alone. If that gets the same
// answer, the refusal says nothing about the customer.
func (c *Client) attributeRefusal(ctx context.Context, refused refusedToken) error {
	refusal := refused.Refusal
	if refusal.Kind == refusedGrantType || refusal.Kind == redeem.RefusedCredentials {
		refusal.Kind = redeem.RefusedCredentials
		return refusal
	}
	_, err := c.requestServerToken(ctx)
	own, ownRefused := errors.AsType[refusedToken](err)
	switch {
	case ownRefused && own.Kind == redeem.RefusedCredentials:
		refusal.Kind = redeem.RefusedCredentials
	case ownRefused && own.reply.shape() == refused.reply.shape() && own.Kind == refusal.Kind:
		return unexpectedAnswer(own.reply, tokenSettings)
	case refusal.Kind == redeem.RefusedAssertion:
	case err != nil && !ownRefused && refusal.Anonymous:
		return err
	default:
		refusal.Kind = redeem.RefusedUnattributed
	}
	return refusal
}

const tokenSettings = "fanatics.token_url, client id and client secret"

// Refresh implements [redeem.Gateway].
func (c *Client) Refresh(ctx context.Context, refreshToken redeem.Secret) (redeem.Grant, error) {
	tokens, err := c.requestToken(ctx, url.Values{"grant_type": {"refresh_token"}, "refresh_token": {string(refreshToken)}}, refreshToken)
	if refused, ok := errors.AsType[refusedToken](err); ok {
		err = c.attributeRefusal(ctx, refused)
	}
	return tokens.grant(), err
}

// probeToken returns the last server token until that is due for renewal, so that probes do not ask
// for thousands of tokens a day.
func (c *Client) probeToken(ctx context.Context, renew bool) (redeem.Secret, error) {
	c.mu.Lock()
	token, fresh := c.serverToken, time.Now().Before(c.serverRenewAt)
	c.mu.Unlock()
	if fresh && !renew {
		return token, nil
	}
	return c.ServerToken(ctx)
}

// ServerToken implements [redeem.Gateway]. The request is known to be valid, so a refusal that does
// not name its cause counts as an outage.
func (c *Client) ServerToken(ctx context.Context) (redeem.Secret, error) {
	token, err := c.requestServerToken(ctx)
	refused, ok := errors.AsType[refusedToken](err)
	if !ok {
		return token, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	lacksThisGrant := c.known.exchanged && c.serverToken == ""
	if refused.Kind == redeem.RefusedCredentials || refused.Kind == refusedGrantType || lacksThisGrant {
		return "", refused.Refusal
	}
	return "", unexpectedAnswer(refused.reply, tokenSettings)
}

func (c *Client) requestServerToken(ctx context.Context) (redeem.Secret, error) {
	tokens, err := c.requestToken(ctx, url.Values{"grant_type": {"client_credentials"}, "scope": {link.ServerScopes}}, "")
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
	if c.opts.SessionID != "" {
		form.Set("partner_session_id", c.opts.SessionID)
	}
	reply, err := c.send(ctx, request{
		method: http.MethodPost, url: c.opts.TokenURL, secrets: []redeem.Secret{secret},
		contentType: "application/x-www-form-urlencoded", body: []byte(form.Encode()),
	})
	if err != nil {
		return tokenReply{}, err
	}
	if reply.status/100 != 2 {
		return tokenReply{}, refusedToken{reply.tokenRefusal(), reply}
	}
	var tokens tokenReply
	unsendable := func(r rune) bool { return r <= ' ' || r > '~' }
	if json.Unmarshal(reply.body, &tokens) != nil || tokens.AccessToken == "" || strings.ContainsFunc(tokens.AccessToken, unsendable) {
		return tokenReply{}, &redeem.Outage{Cause: "the token service answered without a token"}
	}
	c.updateClock(reply.header)
	return tokens, nil
}

package fanatics

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/json"
	"github.com/go-jose/go-jose/v4/jwt"

	"fancash-kiosk/redeem"
)

// The sample ID token uses EdDSA (documented). Any other public-key algorithm
// is taken too; "none" and HMAC never are.
var algorithms = []jose.SignatureAlgorithm{
	jose.EdDSA, jose.ES256, jose.ES384, jose.ES512, jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512,
}

const expiryLeeway = 30 * time.Second

// validateIDToken returns the customer's id. Without a JWKS address the token
// is as trustworthy as the TLS connection that brought it (OpenID Connect Core
// 3.1.3.7), and its claims are still checked.
func (c *Client) validateIDToken(ctx context.Context, token string) (redeem.FanID, error) {
	invalid := func(why string) (redeem.FanID, error) {
		return "", &redeem.Refusal{Kind: redeem.RefusedIDToken, Detail: why}
	}
	signed, err := jose.ParseSignedCompact(token, algorithms)
	var claims jwt.Claims
	if err != nil || json.Unmarshal(signed.UnsafePayloadWithoutVerification(), &claims) != nil {
		return invalid("it is missing, or not a JWT signed with a public key")
	}
	if c.opts.JWKSURL != "" && !c.keys.verify(signed) {
		// Fanatics may have rotated its keys.
		if err := c.fetchKeys(ctx); err != nil {
			return "", err
		}
		if !c.keys.verify(signed) {
			return invalid("no key at jwks_url verifies its signature")
		}
	}
	// Check the dates against Fanatics' clock, since ours may be days off.
	now, known := c.Time()
	if !known {
		now = time.Now()
	}
	switch {
	case !claims.Audience.Contains(c.opts.ClientID):
		return invalid("its aud is not our client id")
	case !c.isOurIssuer(claims.Issuer):
		return invalid(fmt.Sprintf("its iss is %.200q, not %q; if that is Fanatics' address, set fanatics.issuer to it",
			claims.Issuer, cmp.Or(c.opts.Issuer, c.opts.RedirectURI)))
	case claims.NotBefore != nil && now.Add(expiryLeeway).Before(claims.NotBefore.Time()):
		return invalid("its nbf, " + claims.NotBefore.Time().UTC().Format(time.RFC3339) + ", is in the future")
	case claims.Expiry == nil || now.After(claims.Expiry.Time().Add(expiryLeeway)):
		return invalid("it has expired, or has no exp")
	case !plainID.MatchString(claims.Subject) || strings.Contains(claims.Subject, "/") || strings.Trim(claims.Subject, ".") == "":
		return invalid("its sub is not an id")
	}
	return redeem.FanID(claims.Subject), nil
}

// isOurIssuer checks an ID token's iss. That is the address given at sign-in, which has to match our
// redirect URI only in scheme and host (documented).
func (c *Client) isOurIssuer(issuer string) bool {
	if c.opts.Issuer != "" {
		return issuer == c.opts.Issuer
	}
	theirs, err := url.Parse(issuer)
	ours, ourErr := url.Parse(c.opts.RedirectURI)
	return issuer == c.opts.RedirectURI ||
		(err == nil && ourErr == nil && ours.Host != "" && theirs.Scheme == ours.Scheme && strings.EqualFold(theirs.Host, ours.Host))
}

// Inspect implements [redeem.Gateway]. It is assumed that an assertion has sub, iat and exp, and is
// signed by a key at the JWKS address.
func (c *Client) Inspect(assertion redeem.Secret) (redeem.Claims, error) {
	var claims redeem.Claims
	parts := strings.Split(string(assertion), ".")
	if len(parts) != 3 && len(parts) != 5 {
		return claims, errors.New("the assertion is not a JWT")
	}
	var fields struct {
		Subject string           `json:"sub"`
		Expiry  *jwt.NumericDate `json:"exp"`
		Issued  *jwt.NumericDate `json:"iat"`
	}
	if body, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(parts[1], "=")); err == nil {
		_ = json.Unmarshal(body, &fields) // claims that cannot be read are missing
	}
	claims.Subject = fields.Subject
	if fields.Expiry != nil {
		claims.Expires = fields.Expiry.Time()
	}
	if fields.Issued != nil {
		claims.Issued = fields.Issued.Time()
	}
	if c.opts.JWKSURL != "" {
		if signed, err := jose.ParseSignedCompact(string(assertion), algorithms); err != nil || !c.keys.verify(signed) {
			return claims, errors.New("no stored key verifies the assertion")
		}
	}
	return claims, nil
}

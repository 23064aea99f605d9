package sandbox

import (
	"cmp"
	"crypto/ed25519"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/redeem"
)

const keyID = "sandbox-1"

var allScopes = []string{"fancash:lookup", "fancash:auth", "fancash:capture", "fancash:void", "fancash:refund"}

// grant is what an assertion or a token stands for. A server token has no fan.
type grant struct {
	fan     redeem.FanID
	scopes  []string
	expires time.Time
}

func (g grant) valid() bool { return time.Now().Before(g.expires) }

var base64url = base64.RawURLEncoding.EncodeToString

func (s *Sandbox) sign(claims object) string {
	body, _ := json.Marshal(claims) // strings and numbers always marshal
	signed := base64url([]byte(`{"alg":"EdDSA","kid":"`+keyID+`","typ":"JWT"}`)) + "." + base64url(body)
	return signed + "." + base64url(ed25519.Sign(s.key, []byte(signed)))
}

func (s *Sandbox) jwks(*http.Request) (object, *refusal) {
	public := s.key.Public().(ed25519.PublicKey)
	return object{"keys": []object{{"kty": "OKP", "crv": "Ed25519", "use": "sig", "kid": keyID, "x": base64url(public)}}}, nil
}

// Code is the text of the QR code that a customer gets by signing in now.
func (s *Sandbox) Code(fan redeem.FanID) string {
	return s.CodeWith(fan, s.Balance(fan), s.opts.AssertionLifetime)
}

// CodeWith is Code with any hint and lifetime. A negative lifetime has expired.
func (s *Sandbox) CodeWith(fan redeem.FanID, hint redeem.Amount, lifetime time.Duration) string {
	expires := time.Now().Add(lifetime).Truncate(time.Second)
	claims := object{
		"iss": "https://id.sandbox.example", "aud": ClientID, "sub": fan, "campaign_id": CampaignID,
		"jti": rand.Text(), "iat": time.Now().Unix(), "exp": expires.Unix(),
	}
	if s.opts.NamelessCodes {
		delete(claims, "sub")
	}
	assertion := s.sign(claims)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.assertions[assertion] = grant{fan: fan, expires: expires}
	return fmt.Sprintf(`{"balance":"%s","assertion":"%s"}`, sixDecimals(hint), assertion)
}

func sixDecimals(a redeem.Amount) string {
	return fmt.Sprintf("%d.%06d", int64(a/redeem.Dollar), int64(a%redeem.Dollar))
}

func (s *Sandbox) token(r *http.Request) (object, *refusal) {
	form := r.PostFormValue
	if form("client_id") != ClientID || form("client_secret") != cmp.Or(s.rotatedSecret, ClientSecret) {
		return nil, refuse(http.StatusUnauthorized, "invalid_client", "client authentication failed")
	}
	switch form("grant_type") {
	case "jwt_bearer":
		if form("redirect_uri") != RedirectURI {
			return nil, refuse(http.StatusBadRequest, "invalid_request", "redirect_uri is not registered")
		}
		assertion := s.assertions[form("assertion")]
		if !assertion.valid() {
			return nil, refuse(http.StatusBadRequest, "invalid_grant", "the assertion is invalid or has expired")
		}
		tokens, now := s.issue(assertion.fan, allScopes), time.Now()
		tokens["id_token"] = s.sign(object{
			"iss": RedirectURI, "aud": ClientID, "sub": assertion.fan, "iat": now.Unix(), "nbf": now.Unix(), "exp": now.Add(max(time.Hour, s.opts.TokenLifetime)).Unix(),
		})
		return tokens, nil
	case "refresh_token":
		old := s.refresh[form("refresh_token")]
		if !old.valid() {
			return nil, refuse(http.StatusBadRequest, "invalid_grant", "the refresh token is invalid")
		}
		s.refresh[form("refresh_token")] = grant{} // it rotates
		return s.issue(old.fan, old.scopes), nil
	case "client_credentials":
		return s.issue("", strings.Fields(form("scope"))), nil
	}
	return nil, refuse(http.StatusBadRequest, "unsupported_grant_type", "grant_type is not known")
}

func (s *Sandbox) issue(fan redeem.FanID, scopes []string) object {
	scopes = slices.DeleteFunc(slices.Clone(scopes), func(scope string) bool { return slices.Contains(s.opts.WithheldScopes, scope) })
	access := "at-" + rand.Text()
	s.access[access] = grant{fan, scopes, time.Now().Add(s.opts.TokenLifetime)}
	tokens := object{"access_token": access, "token_type": "Bearer", "expires_in": int(s.opts.TokenLifetime.Seconds())}
	if fan != "" && !s.opts.NoRefreshTokens {
		refresh := "rt-" + rand.Text()
		s.refresh[refresh] = grant{fan, scopes, time.Now().Add(4 * s.opts.TokenLifetime)}
		tokens["refresh_token"] = refresh
	}
	return tokens
}

// authorize returns the account that a request may use.
func (s *Sandbox) authorize(r *http.Request, scope string) (*account, *refusal) {
	token, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	fan, granted := redeem.FanID(r.PathValue("fan")), s.access[token]
	if !granted.valid() || !slices.Contains(granted.scopes, scope) || (granted.fan != "" && granted.fan != fan) {
		return nil, refuse(http.StatusUnauthorized, "UNAUTHORIZED", "unauthorized")
	}
	account, ok := s.accounts[fan]
	if !ok {
		return nil, refuse(http.StatusNotFound, "ACCOUNT_NOT_FOUND", "no such account")
	}
	return account, nil
}

// RevokeTokens ends every access token before its time.
func (s *Sandbox) RevokeTokens() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for token := range s.access {
		s.access[token] = grant{}
	}
}

// Honours reports whether any of the credentials would still be taken.
func (s *Sandbox) Honours(c redeem.Credentials) bool { return s.HonoursAt(c, time.Now()) }

// HonoursAt reports whether any of the credentials would be taken at that time, unless they are revoked first.
func (s *Sandbox) HonoursAt(c redeem.Credentials, at time.Time) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	grants := []grant{s.assertions[string(c.Assertion)], s.access[string(c.AccessToken)], s.refresh[string(c.RefreshToken)]}
	return slices.ContainsFunc(grants, func(g grant) bool { return at.Before(g.expires) })
}

// Secrets lists the client secret and every assertion and token issued, so that
// a test can look for them where they must not be.
func (s *Sandbox) Secrets() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	secrets := []string{ClientSecret}
	for _, issued := range []map[string]grant{s.assertions, s.access, s.refresh} {
		secrets = slices.AppendSeq(secrets, maps.Keys(issued))
	}
	return secrets
}

// RotateSecret makes the token service accept only this client secret.
func (s *Sandbox) RotateSecret(secret string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.rotatedSecret = secret
}

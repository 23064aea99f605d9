// Package fanatics is the HTTP client for Fanatics ID and FanCash, and the only package that knows
// their requests and replies. It has never reached the real service. Comments say "documented" for
// what the vendor states and "assumed" for the rest, and docs/fanatics.md lists both.
package fanatics

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-retryablehttp"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

// Options say where Fanatics is and who we are.
type Options struct {
	TokenURL   string
	LoyaltyURL string
	JWKSURL    string // optional; with it, signatures are checked
	KeyFile    string // where the keys from JWKSURL are kept for offline use

	ClientID     string
	ClientSecret redeem.Secret
	RedirectURI  string
	Issuer       string // the ID token's iss; by default any address with RedirectURI's scheme and host (documented)
	SessionID    string // sent as partner_session_id, so that support can tell lanes apart

	CountryCode      string
	Subdivision      string
	TestTransactions bool

	Timeout   time.Duration     // for one call with its retries, 10 s by default; a call that moves money gets at least two minutes
	Transport http.RoundTripper // nil to use the network
}

// Client is a [redeem.Gateway] over HTTP.
type Client struct {
	opts     Options
	http     *retryablehttp.Client
	keys     *keyring
	throttle *throttle

	mu            sync.Mutex // guards the fields below
	serverToken   redeem.Secret
	serverRenewAt time.Time
	lastDate      time.Time
	lastDateAt    time.Time
	known         knownGood
}

var _ redeem.Gateway = (*Client)(nil)

// New makes a client. It does not use the network.
func New(opts Options) *Client {
	opts.Timeout = cmp.Or(opts.Timeout, link.DefaultCallTimeout)
	opts.LoyaltyURL = strings.TrimRight(opts.LoyaltyURL, "/")
	return &Client{opts: opts, http: newHTTPClient(opts.Transport), keys: loadKeyring(opts), throttle: &throttle{calls: map[string]pause{}}}
}

// Close drops idle connections.
func (c *Client) Close() { c.http.HTTPClient.CloseIdleConnections() }

// Identity implements [redeem.Gateway]. The identity ends with 16 bits of the client secret's hash:
// enough to notice a new secret, and too few to help anyone guess it.
func (c *Client) Identity() string {
	sum := sha256.Sum256([]byte(c.opts.TokenURL + "\n" + c.opts.LoyaltyURL + "\n" + c.opts.ClientID))
	secret := sha256.Sum256([]byte(c.opts.ClientSecret))
	return hex.EncodeToString(sum[:16]) + "." + hex.EncodeToString(secret[:2])
}

// Service says which ledger the client's calls reach, and in which mode. The kiosk records it in each sale.
func (c *Client) Service() sale.Service {
	return sale.Service{ID: sale.ServiceID(sale.Digest(c.opts.LoyaltyURL, c.opts.ClientID)), Mode: sale.ModeOf(c.opts.TestTransactions)}
}

// Time implements [redeem.Gateway] with the Date header of the last answer.
func (c *Client) Time() (time.Time, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.lastDateAt.IsZero() {
		return time.Time{}, false
	}
	return c.lastDate.Add(time.Since(c.lastDateAt)), true
}

// updateClock sets our estimate of Fanatics' time from a Date header. The header has whole seconds
// only, so an estimate that agrees with it is kept. Otherwise time would step back at each answer.
func (c *Client) updateClock(header http.Header) {
	date, err := http.ParseTime(header.Get("Date"))
	if err != nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if ahead := c.lastDate.Add(time.Since(c.lastDateAt)).Sub(date); c.lastDateAt.IsZero() || ahead < 0 || ahead > dateSlack {
		c.lastDate, c.lastDateAt = date, time.Now()
	}
}

// dateSlack is how far the estimate may be ahead of a Date header and still agree with it.
const dateSlack = 5 * time.Second

// SignInLink is the address at which a customer signs in and gets a code (documented).
func SignInLink(clientID, redirectURI, campaignID string) string {
	return "https://id.fanatics.com/account/fancash?client_id=" + url.QueryEscape(clientID) +
		"&redirect_uri=" + url.QueryEscape(redirectURI) + "&campaign_id=" + url.QueryEscape(campaignID)
}

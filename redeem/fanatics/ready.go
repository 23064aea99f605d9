package fanatics

import (
	"context"
	"net/http"
	"net/url"
	"regexp"

	"fancash-kiosk/redeem"
)

// This file keeps a sale at two round trips: the exchange with the lookup beside it, and the hold.

var customerID = regexp.MustCompile(`^(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// LookupEarly reads a balance with the server token that the last probe got, so that it can run
// beside the exchange. fan may come from an unchecked code. A refusal says nothing about the
// customer: the caller then asks again with their own token.
func (c *Client) LookupEarly(ctx context.Context, fan redeem.FanID) (redeem.Account, error) {
	c.mu.Lock()
	token := c.serverToken
	c.mu.Unlock()
	unanswered := &redeem.Refusal{Kind: redeem.RefusedUnexplained, Detail: "no early lookup"}
	if token == "" || !customerID.MatchString(string(fan)) {
		return redeem.Account{}, unanswered
	}
	reply, err := c.send(ctx, c.lookupRequest(token, fan))
	if err != nil {
		return redeem.Account{}, err
	}
	account, wellFormed := reply.account()
	if !wellFormed {
		return redeem.Account{}, unanswered
	}
	c.updateKnown(func(known *knownGood) { known.fan = fan })
	return account, nil
}

// keepTokenConnection keeps a TLS connection to the token service open, as the probe does for
// the loyalty service. Otherwise the first sale after a pause would wait for a handshake.
// It sends HEAD / with no credentials, and ignores the answer. If both services share
// a host, running beside the probe keeps two connections, which is what a sale needs.
func (c *Client) keepTokenConnection(ctx context.Context) {
	address, err := url.Parse(c.opts.TokenURL)
	if err != nil || address.Scheme != "https" || c.opts.Transport != nil {
		return
	}
	go func() {
		ctx, cancel := context.WithTimeout(ctx, c.opts.Timeout)
		defer cancel()
		req, err := http.NewRequestWithContext(ctx, http.MethodHead, "https://"+address.Host+"/", nil)
		if err != nil {
			return
		}
		if resp, err := c.http.HTTPClient.Do(req); err == nil {
			_ = resp.Body.Close()
		}
	}()
}

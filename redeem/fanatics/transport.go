package fanatics

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"path"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-retryablehttp"

	"fancash-kiosk/redeem"
)

const (
	retries       = 2
	firstWait     = 50 * time.Millisecond
	longestWait   = time.Second // a longer Retry-After is left to the settler
	maxReplyBytes = 256 << 10
	// moneyTimeout is how long we wait for the answer to a call that moves money. A slow answer is better
	// than an unknown result.
	moneyTimeout = 2 * time.Minute
)

// request is one call. It never has an Idempotency-Key header, because net/http would take that as
// permission to send it again.
type request struct {
	method, url string
	contentType string
	body        []byte
	token       redeem.Secret
	secrets     []redeem.Secret // must not appear in an error
	movesMoney  bool
}

// attempts is the state of one request across its retries.
type attempts struct {
	request
	dialled, connected atomic.Bool
	reply              reply
	outage             *redeem.Outage
}

type attemptsKey struct{}

func newHTTPClient(transport http.RoundTripper) *retryablehttp.Client {
	if transport == nil {
		// HTTP/1.1 only: on a dead HTTP/2 connection every call would hang together.
		transport = &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			DialContext:         (&net.Dialer{Timeout: 5 * time.Second, KeepAlive: 15 * time.Second}).DialContext,
			TLSHandshakeTimeout: 5 * time.Second,
			MaxIdleConnsPerHost: 16,
			IdleConnTimeout:     30 * time.Second,
		}
	}
	return &retryablehttp.Client{
		HTTPClient: &http.Client{
			Transport: transport,
			// A 302 would turn a POST into a GET that succeeds, and a 307 would
			// send the secret to another host.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
		RetryMax: retries, RetryWaitMin: firstWait, RetryWaitMax: longestWait,
		CheckRetry: func(ctx context.Context, resp *http.Response, err error) (bool, error) {
			return ctx.Value(attemptsKey{}).(*attempts).recordAttempt(resp, err) && ctx.Err() == nil, nil
		},
		Backoff: func(first, _ time.Duration, attempt int, resp *http.Response) time.Duration {
			return max(first<<attempt, retryAfter(resp))
		},
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
}

// send makes a call. It returns a *redeem.Outage, or a reply, which may come from a proxy rather than
// from Fanatics.
func (c *Client) send(ctx context.Context, r request) (reply, error) {
	call, timeout := path.Base(r.url), c.opts.Timeout
	if left := c.throttle.remaining(call); left > 0 {
		return reply{}, &redeem.Outage{Cause: throttled, NoEffect: true, RetryAfter: left}
	}
	if r.movesMoney {
		timeout = max(timeout, moneyTimeout)
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	x := &attempts{request: r}
	x.secrets = append(x.secrets, c.opts.ClientSecret, r.token)
	ctx = httptrace.WithClientTrace(context.WithValue(ctx, attemptsKey{}, x), &httptrace.ClientTrace{
		GetConn: func(string) { x.dialled.Store(true) },
		GotConn: func(httptrace.GotConnInfo) { x.connected.Store(true) },
	})
	req, err := retryablehttp.NewRequestWithContext(ctx, r.method, r.url, r.body)
	if err != nil {
		return reply{}, &redeem.Outage{Cause: "the Fanatics address is malformed", NoEffect: true}
	}
	req.Header.Set("Accept", "application/json")
	if r.contentType != "" {
		req.Header.Set("Content-Type", r.contentType)
	}
	if r.token != "" {
		req.Header.Set("Authorization", "Bearer "+string(r.token))
	}
	// recordAttempt has seen every attempt, so Do's own error adds nothing.
	if resp, _ := c.http.Do(req); resp != nil {
		_ = resp.Body.Close()
	}
	if x.outage != nil {
		if x.outage.Cause == throttled {
			x.outage.RetryAfter = c.throttle.startPause(call, x.outage.RetryAfter)
		}
		return reply{}, x.outage
	}
	c.throttle.reset(call)
	if x.reply.inEnvelope() { // only Fanatics' clock counts; after a success, the callers update the clock
		c.updateClock(x.reply.header)
	}
	return x.reply, nil
}

// recordAttempt stores one attempt's reply or outage, and says whether to try again. A call that moves
// money is repeated only if it never got a connection.
func (x *attempts) recordAttempt(resp *http.Response, err error) (retry bool) {
	if err != nil {
		neverSent := x.dialled.Load() && !x.connected.Load()
		x.outage = &redeem.Outage{Cause: networkCause(err), NoEffect: neverSent}
		return !isTLSFailure(err) && (neverSent || !x.movesMoney)
	}
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxReplyBytes))
	x.reply = reply{resp.StatusCode, resp.Header, bytes.TrimPrefix(body, []byte("\xEF\xBB\xBF")), x.secrets}
	cause, temporary := x.outageCause(err)
	x.outage = nil
	if cause == "" {
		return false
	}
	x.outage = &redeem.Outage{
		Cause: cause, NoEffect: resp.StatusCode == http.StatusTooManyRequests,
		RetryAfter: retryAfter(resp), TraceID: x.reply.traceID(), TraceTime: x.reply.id("timestamp"),
	}
	return temporary && !x.movesMoney && x.outage.RetryAfter <= longestWait
}

// outageCause says why a response is no answer from Fanatics, and whether a retry may help. The cause
// is empty for a response that can be read as an answer.
func (x *attempts) outageCause(readErr error) (cause string, temporary bool) {
	status, body := x.reply.status, bytes.TrimSpace(x.reply.body)
	isPage := bytes.HasPrefix(body, []byte("<")) || (strings.Contains(x.reply.header.Get("Content-Type"), "html") && !json.Valid(body))
	switch {
	case status == http.StatusTooManyRequests:
		return throttled, x.reply.header.Get("Retry-After") != ""
	case status/100 == 3:
		return "the request was redirected, as by a Wi-Fi captive portal; sign in to the network", false
	case status == http.StatusNetworkAuthenticationRequired, isPage && status < 500:
		return "a web page answered instead of Fanatics, as from a Wi-Fi captive portal; sign in to the network", false
	case status >= 500, status == http.StatusRequestTimeout, status == http.StatusProxyAuthRequired:
		return "Fanatics or a proxy failed (HTTP " + strconv.Itoa(status) + ")", true
	case errors.Is(readErr, context.DeadlineExceeded):
		return networkCause(readErr), false
	case readErr != nil, !json.Valid(body) && (status/100 == 2 || bytes.HasPrefix(body, []byte("{"))):
		return "the reply was cut off or unreadable", true
	}
	return "", false
}

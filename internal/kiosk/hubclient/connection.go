package hubclient

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// Timeouts of requests to the hub. A backlog gets the longest, because it waits behind the backlogs of
// other lanes.
const (
	shortTimeout   = 3 * time.Second
	uploadTimeout  = 10 * time.Second
	backlogTimeout = time.Minute
)

// maxReply is more than a reply with the largest sales needs.
const maxReply = 32 << 20

// connection sends requests to one of a hub's addresses, and moves to the next address when that one
// fails.
type connection struct {
	run  string // see [protocol.RunHeader]
	http http.Client

	mu        sync.Mutex // guards addresses
	addresses []string   // the first is in use
}

func newConnection(m *membership, transport func(tls.Certificate, protocol.KeyHash) http.RoundTripper) (*connection, error) {
	identity, err := protocol.ParseIdentity([]byte(m.Identity))
	if err != nil || len(m.Addresses) == 0 {
		return nil, errDamagedMembership
	}
	if transport == nil {
		transport = overTLS
	}
	return &connection{addresses: slices.Clone(m.Addresses), run: rand.Text(), http: http.Client{Transport: transport(identity, m.HubKey)}}, nil
}

// overTLS uses no proxy, since the hub is on the venue's own network.
func overTLS(identity tls.Certificate, hub protocol.KeyHash) http.RoundTripper {
	return &http.Transport{
		DialContext: (&net.Dialer{Timeout: shortTimeout}).DialContext, TLSClientConfig: protocol.LaneTLS(identity, hub),
		TLSHandshakeTimeout: uploadTimeout, MaxIdleConnsPerHost: 2, IdleConnTimeout: 90 * time.Second,
	}
}

func (c *connection) address() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.addresses[0]
}

// moveOn goes to the next address, unless another request has already given up on the one that failed.
func (c *connection) moveOn(failed string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.addresses[0] == failed {
		c.addresses = append(c.addresses[1:], failed)
	}
}

// learn takes the addresses that the hub names, and returns the new list. It keeps the address in use,
// so that a mistake in the hub's list cannot cut the lane off.
func (c *connection) learn(named []string) []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	inUse := c.addresses[0]
	c.addresses = append([]string{inUse}, slices.DeleteFunc(slices.Clone(named), func(address string) bool { return address == inUse })...)
	return slices.Clone(c.addresses)
}

func (c *connection) close() {
	if c != nil {
		c.http.CloseIdleConnections()
	}
}

// awayError makes an error with the code [sale.ReasonHubAway].
func awayError(format string, args ...any) error {
	return sale.Saying(sale.ReasonHubAway, format, args...)
}

func isAway(err error) bool {
	return sale.CodeOf(err) == sale.ReasonHubAway || sale.CodeOf(err) == sale.ReasonHubDatabaseFailed
}

// askHub sends one request. Its error is always a [sale.Reason]: either the hub's own, or one that
// says that the hub is away.
func askHub[Request, Reply any](ctx context.Context, c *connection, route protocol.Route[Request, Reply], limit time.Duration, request Request) (reply Reply, err error) {
	if c == nil {
		return reply, awayError("This lane cannot speak to a hub; fancash-kiosk status says why.")
	}
	body, err := json.Marshal(request)
	if err != nil {
		return reply, sale.Saying(sale.ReasonMalformedUpload, "The request cannot be encoded: %v.", err)
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	address := c.address()
	body, err = c.post(limited, address, string(route), body)
	if err == nil {
		if decodeErr := json.Unmarshal(body, &reply); decodeErr != nil {
			err = awayError("The answer of the hub at %s cannot be read.", address)
		}
	}
	if isAway(err) && ctx.Err() == nil {
		c.moveOn(address)
	}
	return reply, err
}

func (c *connection) post(ctx context.Context, address, path string, body []byte) ([]byte, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, "https://"+address+path, bytes.NewReader(body))
	if err != nil {
		return nil, errDamagedMembership
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set(protocol.VersionHeader, strconv.Itoa(protocol.Version))
	req.Header.Set(protocol.RunHeader, c.run)
	req.Header["Idempotency-Key"] = nil // never sent; the key lets net/http retry if an idle connection has died
	resp, err := c.http.Do(req)
	if err == nil {
		defer resp.Body.Close()
		body, err = io.ReadAll(io.LimitReader(resp.Body, maxReply))
	}
	if failed, ok := errors.AsType[*url.Error](err); ok {
		err = failed.Err
	}
	var reason sale.Reason
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return nil, awayError("The hub at %s does not answer in time.", address)
	case err != nil:
		return nil, awayError("The hub at %s is out of reach (%v); check that it runs, and the network.", address, err)
	case resp.StatusCode == http.StatusOK:
		return body, nil
	case json.Unmarshal(body, &reason) != nil || reason.Message == "":
		return nil, awayError("The hub at %s answers with HTTP %d.", address, resp.StatusCode)
	}
	return nil, reason
}

package control

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/web/rest"
)

// Client calls the control routes.
type Client struct {
	Running bool // the daemon answers, rather than its journal
	http    *http.Client
	close   func()
}

// Connect reaches the running daemon.
func Connect(cfg *config.Config) (*Client, error) {
	conn, err := dial(cfg.StateDir)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%w; run this command with sudo", err)
	}
	if err != nil {
		return nil, errors.New("the daemon is not running; start it with: sudo systemctl start fancash-kiosk")
	}
	_ = conn.Close()
	return &Client{Running: true, http: httpOver(func() (net.Conn, error) { return dial(cfg.StateDir) }), close: func() {}}, nil
}

// InProcess calls a handler of this process, and release when it is closed.
func InProcess(handler http.Handler, release func()) *Client {
	pipes, server := newPipeListener(), &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute}
	go func() { _ = server.Serve(pipes) }() // ends with Close
	return &Client{http: httpOver(pipes.dial), close: func() { _ = server.Close(); release() }}
}

// answerPatience outlasts the longest wait that a command asks for, and a
// check of the largest journal.
const answerPatience = 5 * time.Minute

func httpOver(dial func() (net.Conn, error)) *http.Client {
	return &http.Client{Transport: &http.Transport{
		DialContext:           func(context.Context, string, string) (net.Conn, error) { return dial() },
		ResponseHeaderTimeout: answerPatience,
		DisableKeepAlives:     true,
	}}
}

// Close releases the journal, if the client holds it.
func (c *Client) Close() { c.close() }

// Download copies the reply to a GET into w.
func (c *Client) Download(ctx context.Context, path string, params url.Values, w io.Writer) error {
	return c.call(ctx, http.MethodGet, path+"?"+params.Encode(), "", nil, w)
}

// Get decodes the reply to a GET.
func Get[Reply any](ctx context.Context, c *Client, path string, params url.Values) (reply Reply, err error) {
	var body bytes.Buffer
	if err := c.Download(ctx, path, params, &body); err != nil {
		return reply, err
	}
	return reply, json.Unmarshal(body.Bytes(), &reply)
}

// Post sends a request, with an idempotency key if one is given, and decodes the reply.
func Post[Reply, Request any](ctx context.Context, c *Client, path, key string, request Request) (reply Reply, err error) {
	sent, err := json.Marshal(request)
	if err != nil {
		return reply, err
	}
	var body bytes.Buffer
	if err := c.call(ctx, http.MethodPost, path, key, sent, &body); err != nil {
		return reply, err
	}
	return reply, json.Unmarshal(body.Bytes(), &reply)
}

// call returns a [rest.Problem] if the daemon refuses the request.
func (c *Client) call(ctx context.Context, method, path, key string, body []byte, w io.Writer) error {
	req, err := http.NewRequestWithContext(ctx, method, "http://kiosk/v1"+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	if key != "" {
		req.Header.Set("Idempotency-Key", key)
	}
	resp, err := c.http.Do(req)
	if err != nil {
		return fmt.Errorf("the daemon did not answer (%w); see its log", errors.Unwrap(err))
	}
	defer resp.Body.Close()
	if resp.StatusCode/100 != 2 {
		problem := rest.Problem{Detail: resp.Status}
		_ = json.NewDecoder(resp.Body).Decode(&problem) // the status stands in
		return problem
	}
	if _, err := io.Copy(w, resp.Body); err != nil {
		return fmt.Errorf("the output is incomplete: %w", err)
	}
	return nil
}

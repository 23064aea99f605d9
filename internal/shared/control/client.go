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
	"strconv"
	"time"

	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/web/rest"
)

// Client calls the control routes.
type Client struct {
	Running bool // false if the daemon is stopped and this process reads its files
	http    *http.Client
	close   func()
}

// Connect reaches the running daemon.
func Connect(name program.Name, stateDir string) (*Client, error) {
	conn, err := dial(stateDir)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%w; run this command with sudo", err)
	}
	if err != nil {
		return nil, errors.New("the daemon is not running; start it with: sudo systemctl start " + string(name))
	}
	_ = conn.Close()
	return &Client{Running: true, http: httpOver(func() (net.Conn, error) { return dial(stateDir) }), close: func() {}}, nil
}

// InProcess returns a client for a handler in this process. Closing the client calls release.
func InProcess(handler http.Handler, release func()) *Client {
	pipes, server := newPipeListener(), &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute}
	go func() { _ = server.Serve(pipes) }() // ends with Close
	return &Client{http: httpOver(pipes.dial), close: func() { _ = server.Close(); release() }}
}

// replyTimeout is longer than any wait that a command asks for, and than a
// check of the largest journal.
const replyTimeout = 5 * time.Minute

func httpOver(dial func() (net.Conn, error)) *http.Client {
	return &http.Client{Transport: &http.Transport{
		DialContext:           func(context.Context, string, string) (net.Conn, error) { return dial() },
		ResponseHeaderTimeout: replyTimeout,
		DisableKeepAlives:     true,
	}}
}

// Close releases the journal, if the client holds it.
func (c *Client) Close() { c.close() }

// Download copies the reply to a GET into w.
func (c *Client) Download(ctx context.Context, path string, params url.Values, w io.Writer) error {
	_, err := c.Export(ctx, path, params, copyTo(w))
	return err
}

// Export passes the reply to a GET to read, which must consume all of it. It returns
// the number of damaged records that were left out of the reply.
func (c *Client) Export(ctx context.Context, path string, params url.Values, read func(io.Reader) error) (leftOut int, err error) {
	return c.send(ctx, http.MethodGet, path+"?"+params.Encode(), "", nil, read)
}

func copyTo(w io.Writer) func(io.Reader) error {
	return func(reply io.Reader) error {
		_, err := io.Copy(w, reply)
		return err
	}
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
	if _, err := c.send(ctx, http.MethodPost, path, key, sent, copyTo(&body)); err != nil {
		return reply, err
	}
	return reply, json.Unmarshal(body.Bytes(), &reply)
}

// send returns a [rest.Problem] if the daemon refuses the request.
func (c *Client) send(ctx context.Context, method, path, key string, body []byte, read func(io.Reader) error) (leftOut int, err error) {
	req, err := http.NewRequestWithContext(ctx, method, "http://kiosk/v1"+path, bytes.NewReader(body))
	if err != nil {
		return 0, err
	}
	if key != "" {
		req.Header.Set("Idempotency-Key", key)
	}
	resp, err := c.http.Do(req)
	if err != nil {
		return 0, fmt.Errorf("the daemon did not answer (%w); see its log", errors.Unwrap(err))
	}
	defer resp.Body.Close()
	if resp.StatusCode/100 != 2 {
		problem := rest.Problem{Detail: resp.Status}
		_ = json.NewDecoder(resp.Body).Decode(&problem) // without a problem document, the status is the message
		return 0, problem
	}
	if err := read(resp.Body); err != nil {
		return 0, fmt.Errorf("the output is incomplete: %w", err)
	}
	leftOut, _ = strconv.Atoi(resp.Trailer.Get(rest.LeftOutTrailer)) // most replies have none
	return leftOut, nil
}

package alerts

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"syscall"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/warning"
)

// postTimeout limits one post.
const postTimeout = 10 * time.Second

// Webhook posts to an address. Whoever knows the address can write in the venue's chat, so no error has any part of it.
type Webhook struct {
	URL       sale.Secret
	Transport http.RoundTripper // nil for the network, through the environment's proxy
}

// failure is why a post failed, in our own words. The errors of net/http and the
// webhook's reply are left out, since both may repeat the address.
type failure struct {
	cause       string
	isRejection bool // of this message; another may pass
	retryAfter  time.Duration
}

// SendTest posts one message that tells of no trouble.
func (w *Webhook) SendTest(ctx context.Context, site Site) error {
	m := site.newMessage(Test, "test", warning.Notice, time.Now())
	m.Text = site.signed("This is a test of the hub's alerts. Nothing is wrong.")
	if failed := w.post(ctx, &m); failed != nil {
		return errors.New(failed.cause)
	}
	return nil
}

// post returns nil if the webhook took the message.
func (w *Webhook) post(ctx context.Context, m *Message) *failure {
	ctx, cancel := context.WithTimeout(ctx, postTimeout)
	defer cancel()
	body, _ := json.Marshal(m) // strings and a date always marshal
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, string(w.URL), bytes.NewReader(body))
	if err != nil {
		return &failure{cause: "its address is malformed"}
	}
	req.Header.Set("Content-Type", "application/json")
	req.Close = true // posts are rare, and an idle connection may have died
	client := http.Client{Transport: w.Transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	resp, err := client.Do(req)
	if err != nil {
		return &failure{cause: describeNetworkError(err)}
	}
	_ = resp.Body.Close() // the status says all
	switch status := resp.StatusCode; status / 100 {
	case 2:
		return nil
	case 3:
		return &failure{cause: fmt.Sprintf("it answers with a redirect (HTTP %d), which the hub does not follow", status)}
	default:
		seconds, _ := strconv.ParseUint(resp.Header.Get("Retry-After"), 10, 16) // zero unless it is a number
		return &failure{
			cause:       fmt.Sprintf("it answers with HTTP %d", status),
			isRejection: status == http.StatusBadRequest || status == http.StatusRequestEntityTooLarge || status == http.StatusUnprocessableEntity,
			retryAfter:  time.Duration(seconds) * time.Second,
		}
	}
}

func describeNetworkError(err error) string {
	switch {
	case errors.As(err, new(*net.DNSError)):
		return "its host's name cannot be looked up"
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return "its certificate is not trusted"
	case errors.Is(err, syscall.ECONNREFUSED):
		return "the connection is refused"
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Sprintf("it does not answer within %v", postTimeout)
	}
	return "the connection fails"
}

package hubclient

import (
	"bytes"
	"io"
	"net/http"
	"net/url"

	"fancash-kiosk/internal/shared/protocol"
)

// TokenTransport returns the transport for a lane that holds no client secret. Requests to the token service
// go through the hub, which adds the secret. All other requests go through next.
func (c *Client) TokenTransport(tokenURL string, next http.RoundTripper) http.RoundTripper {
	if parsed, err := url.Parse(tokenURL); err == nil {
		tokenURL = parsed.String()
	}
	return tokenRelay{c, tokenURL, next}
}

type tokenRelay struct {
	client *Client
	url    string
	next   http.RoundTripper
}

func (t tokenRelay) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.Method != http.MethodPost || req.URL.String() != t.url {
		return t.next.RoundTrip(req)
	}
	defer req.Body.Close()
	body, err := io.ReadAll(req.Body)
	if err != nil {
		return nil, err
	}
	form, err := url.ParseQuery(string(body))
	if err != nil {
		return nil, err
	}
	relayed, err := askHub(req.Context(), t.client.connection(), protocol.TokenRoute, backlogTimeout, map[string][]string(form))
	if err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: relayed.Status, Header: relayed.Header, Body: io.NopCloser(bytes.NewReader(relayed.Body)), Request: req}, nil
}

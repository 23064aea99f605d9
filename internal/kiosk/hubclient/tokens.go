package hubclient

import (
	"bytes"
	"io"
	"net/http"
	"net/url"

	"fancash-kiosk/internal/shared/protocol"
)

// Tokens is the way to Fanatics for a lane that holds no client secret: requests
// to the token service go through the hub, which adds it, and all others through next.
func (u *Client) Tokens(tokenURL string, next http.RoundTripper) http.RoundTripper {
	if parsed, err := url.Parse(tokenURL); err == nil {
		tokenURL = parsed.String()
	}
	return tokenRelay{u, tokenURL, next}
}

type tokenRelay struct {
	u    *Client
	url  string
	next http.RoundTripper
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
	relayed, err := call(req.Context(), t.u.client(), protocol.TokenRoute, backlogCall, map[string][]string(form))
	if err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: relayed.Status, Header: relayed.Header, Body: io.NopCloser(bytes.NewReader(relayed.Body)), Request: req}, nil
}

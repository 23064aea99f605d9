package venue

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// TokenService is where the hub gets tokens for lanes that have no client secret.
type TokenService struct {
	URL          string
	ClientID     string
	ClientSecret sale.Secret
	Transport    http.RoundTripper // nil for the network
}

const maxTokenReply = 256 << 10

// relayToken adds the client's credentials to a lane's token request. It returns
// Fanatics' reply unparsed, so the lane handles it like a direct reply.
func (v *Venue) relayToken(ctx context.Context, _ *member, form map[string][]string) (protocol.TokenReply, error) {
	service, values := v.opts.Tokens, url.Values(form)
	if !slices.Contains([]string{"jwt_bearer", "refresh_token", "client_credentials"}, values.Get("grant_type")) {
		return protocol.TokenReply{}, sale.Saying(sale.ReasonMalformedUpload, "The hub passes on no request for that kind of token.")
	}
	values.Set("client_id", service.ClientID)
	values.Set("client_secret", string(service.ClientSecret))
	ctx, cancel := context.WithTimeout(ctx, v.opts.CallTimeout)
	defer cancel()
	unreachable := sale.Saying(sale.ReasonNotYet, "Fanatics is out of the hub's reach.")
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, service.URL, strings.NewReader(values.Encode()))
	if err != nil {
		return protocol.TokenReply{}, unreachable
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	req.Header.Set("Accept", "application/json")
	// A redirect would take the secret to another host.
	client := http.Client{Transport: service.Transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	resp, err := client.Do(req)
	if err != nil {
		return protocol.TokenReply{}, unreachable
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxTokenReply))
	if err != nil {
		return protocol.TokenReply{}, unreachable
	}
	if secret := string(service.ClientSecret); resp.StatusCode/100 != 2 && secret != "" { // a refusal may quote the request
		body = []byte(strings.NewReplacer(secret, "[secret]", url.QueryEscape(secret), "[secret]").Replace(string(body)))
	}
	relayed := protocol.TokenReply{Status: resp.StatusCode, Header: map[string][]string{}, Body: body}
	for _, name := range []string{"Content-Type", "Date", "Retry-After"} {
		if value := resp.Header.Values(name); value != nil {
			relayed.Header[name] = value
		}
	}
	return relayed, nil
}

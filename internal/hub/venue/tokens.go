package venue

import (
	"context"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"fancash-kiosk/internal/core/link"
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

// grantFields are the fields that the hub passes on, for each kind of token.
var grantFields = map[string][]string{"jwt_bearer": {"assertion", "redirect_uri"}, "refresh_token": {"refresh_token"}, "client_credentials": {}}

// tokenForm builds the hub's request from a lane's. The hub chooses the scopes, so that no lane can get
// a token that makes a hold without a customer's code.
func tokenForm(asked url.Values) (url.Values, error) {
	grant := asked.Get("grant_type")
	fields, known := grantFields[grant]
	if !known {
		return nil, sale.Saying(sale.ReasonMalformedUpload, "The hub passes on no request for that kind of token.")
	}
	form := url.Values{}
	for _, name := range slices.Concat([]string{"grant_type", "partner_session_id"}, fields) {
		if asked.Has(name) {
			form.Set(name, asked.Get(name))
		}
	}
	if grant == "client_credentials" {
		form.Set("scope", link.ServerScopes)
	}
	return form, nil
}

// relayToken adds the client's credentials to a lane's token request. It returns
// Fanatics' reply unparsed, so the lane handles it like a direct reply.
func (v *Venue) relayToken(ctx context.Context, _ *member, form map[string][]string) (protocol.TokenReply, error) {
	service := v.opts.Tokens
	values, err := tokenForm(form)
	if err != nil {
		return protocol.TokenReply{}, err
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

package fanatics

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/redeem"
)

// ErrScopesUnknowable says that Fanatics' answers do not show which scopes we have.
var ErrScopesUnknowable = errors.New("a call without permission is not answered with 401, so a missing scope would not show")

// MissingScopes finds the scopes that this client may not have. Fanatics drops
// them silently, so each call is made for a customer who does not exist: no
// money can move, and a 401 means that the scope is missing (documented for
// lookup, assumed for the rest).
func (c *Client) MissingScopes(ctx context.Context) (missing []string, err error) {
	scopes := strings.Fields(link.ServerScopes + " fancash:auth")
	tokens, err := c.requestToken(ctx, url.Values{"grant_type": {"client_credentials"}, "scope": {strings.Join(scopes, " ")}}, "")
	if err != nil {
		return nil, err
	}
	if allowed, err := c.allows(ctx, "no-such-token", "lookup"); err != nil {
		return nil, err
	} else if allowed {
		return nil, ErrScopesUnknowable
	}
	for _, scope := range scopes {
		allowed, err := c.allows(ctx, redeem.Secret(tokens.AccessToken), strings.TrimPrefix(scope, "fancash:"))
		if err != nil {
			return nil, err
		}
		if !allowed {
			missing = append(missing, scope)
		}
	}
	return missing, nil
}

func (c *Client) allows(ctx context.Context, token redeem.Secret, call string) (bool, error) {
	var err error
	if call == "lookup" {
		_, err = c.Lookup(ctx, token, nobody)
	} else {
		_, err = c.Move(ctx, token, redeem.Movement{
			Op: redeem.Operation(call), Fan: nobody, Amount: redeem.Cent, Reference: uuid.NewString(), Target: string(nobody),
		})
	}
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok {
		return refusal.Kind != redeem.RefusedToken, nil
	}
	return err == nil, err
}

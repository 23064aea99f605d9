package link

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/sale"
)

// Gateway is Fanatics as the kiosk needs it. Its methods are safe for
// concurrent use. Every error from a call is a [*sale.Refusal] or an [*sale.Outage], and
// holds no secret.
type Gateway interface {
	// Exchange trades an assertion for the customer's id and tokens. It may be repeated.
	Exchange(ctx context.Context, assertion sale.Secret) (Grant, error)
	// Refresh renews a customer's tokens. The grant names no customer.
	Refresh(ctx context.Context, refreshToken sale.Secret) (Grant, error)
	// ServerToken gets a new token of the kiosk's own.
	ServerToken(ctx context.Context) (sale.Secret, error)
	// Lookup reads the live balance. It may be repeated.
	Lookup(ctx context.Context, token sale.Secret, fan sale.FanID) (Account, error)
	// Move makes one call that moves money, and sends it at most once.
	Move(ctx context.Context, token sale.Secret, request sale.CallRequest) (sale.Receipt, error)
	// Probe checks, without a customer, that Fanatics answers. A thorough probe
	// also has our credentials checked again.
	Probe(ctx context.Context, thorough bool) error
	// Inspect reads an assertion without the network. It fails if the assertion
	// is malformed, or if signing keys are configured and do not verify it; the
	// claims are then returned as far as they could be read.
	Inspect(assertion sale.Secret) (code.Claims, error)
	// Time is Fanatics' clock as of its last answer, run forward to now.
	Time() (now time.Time, known bool)
	// Identity changes whenever the addresses or the credentials do.
	Identity() string
}

// Grant is the answer to an exchange or a refresh.
type Grant struct {
	Fan          sale.FanID
	AccessToken  sale.Secret
	RefreshToken sale.Secret // may be empty
	Lifetime     time.Duration
}

// Account is the answer to a lookup.
type Account struct {
	Balance sale.Amount
	Linked  bool // false until the customer's e-mail address is verified
}

// ServiceOf says which Fanatics a gateway calls. It is zero for a gateway that does not tell.
func ServiceOf(g Gateway) sale.Service {
	if tells, ok := g.(interface{ Service() sale.Service }); ok {
		return tells.Service()
	}
	return sale.Service{}
}

// ServerScopes are the scopes of a kiosk's own token. They leave out fancash:auth: only a customer's token makes a hold.
const ServerScopes = "fancash:lookup fancash:capture fancash:void fancash:refund"

package laneparts

import (
	"context"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem/fanatics"
)

// Gateway passes each call to the Fanatics client that has the lane's present settings.
// A call that is in flight when the settings change ends with the client that began it.
type Gateway struct {
	client atomic.Pointer[fanatics.Client]
}

// Exchange implements [redeem.Gateway].
func (g *Gateway) Exchange(ctx context.Context, assertion sale.Secret) (link.Grant, error) {
	return g.client.Load().Exchange(ctx, assertion)
}

// Refresh implements [redeem.Gateway].
func (g *Gateway) Refresh(ctx context.Context, refreshToken sale.Secret) (link.Grant, error) {
	return g.client.Load().Refresh(ctx, refreshToken)
}

// ServerToken implements [redeem.Gateway].
func (g *Gateway) ServerToken(ctx context.Context) (sale.Secret, error) {
	return g.client.Load().ServerToken(ctx)
}

// Lookup implements [redeem.Gateway].
func (g *Gateway) Lookup(ctx context.Context, token sale.Secret, fan sale.FanID) (link.Account, error) {
	return g.client.Load().Lookup(ctx, token, fan)
}

// LookupEarly is [fanatics.Client.LookupEarly].
func (g *Gateway) LookupEarly(ctx context.Context, fan sale.FanID) (link.Account, error) {
	return g.client.Load().LookupEarly(ctx, fan)
}

// Move implements [redeem.Gateway].
func (g *Gateway) Move(ctx context.Context, token sale.Secret, request sale.CallRequest) (sale.Receipt, error) {
	return g.client.Load().Move(ctx, token, request)
}

// Probe implements [redeem.Gateway].
func (g *Gateway) Probe(ctx context.Context, thorough bool) error {
	return g.client.Load().Probe(ctx, thorough)
}

// Inspect implements [redeem.Gateway].
func (g *Gateway) Inspect(assertion sale.Secret) (code.Claims, error) {
	return g.client.Load().Inspect(assertion)
}

// Time implements [redeem.Gateway].
func (g *Gateway) Time() (time.Time, bool) { return g.client.Load().Time() }

// Identity implements [redeem.Gateway].
func (g *Gateway) Identity() string { return g.client.Load().Identity() }

// Service is [fanatics.Client.Service].
func (g *Gateway) Service() sale.Service { return g.client.Load().Service() }

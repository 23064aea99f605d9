package certify

import (
	"context"
	"errors"
	"fmt"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/redeem"
)

func (t *trial) identify(ctx context.Context, assertion redeem.Secret) error {
	t.recorder.step = "exchange"
	grant, err := t.client.Exchange(ctx, assertion)
	if refusal, ok := errors.AsType[*redeem.Refusal](err); ok && refusal.Kind != redeem.RefusedIDToken {
		return fmt.Errorf("exchange: %w; get a fresh code, and run fancash-kiosk doctor", err)
	}
	if err := t.judgeCall("exchange", err); err != nil {
		return err
	}
	t.fan, t.token = grant.Fan, grant.AccessToken
	claims, err := t.client.Inspect(assertion)
	t.setVerdict("claims", claims.Subject != "" && !claims.Expires.IsZero() && !claims.Issued.IsZero(),
		"offline, an expired code, one customer's second code or their top-up may go unnoticed")
	t.judgeLifetime(claims)
	if t.checkKeys {
		t.setVerdict("signature", err == nil, "every offline sale would be declined; remove fanatics.jwks_url")
	}
	t.recorder.step = "exchange a bad code"
	_, err = t.client.Exchange(ctx, assertion[:len(assertion)/2]+"x"+assertion[len(assertion)/2:])
	t.setVerdict("invalid-grant", sale.IsRefusal(err, sale.RefusedAssertion), "a queued sale whose code is dead stays queued until a manager gives it up")
	renew := func(step, id string, get func() (redeem.Grant, error)) {
		t.recorder.step = step
		grant, err := get()
		if err := t.judgeCall(id, err); err == nil {
			t.token = grant.AccessToken
		}
	}
	if grant.RefreshToken != "" {
		renew("refresh", "refresh", func() (redeem.Grant, error) { return t.client.Refresh(ctx, grant.RefreshToken) })
	}
	renew("exchange again", "exchange-again", func() (redeem.Grant, error) { return t.client.Exchange(ctx, assertion) })
	t.recorder.step = "server token"
	t.serverToken, err = t.client.ServerToken(ctx)
	if err := t.judgeCall("server-token", err); err != nil {
		return err
	}
	t.recorder.step = "probe"
	err = t.client.Probe(ctx, false)
	t.setVerdict("probe", err == nil, fmt.Sprint(err))

	account, err := t.lookup(ctx, "lookup")
	if err := t.judgeCall("lookup", err); err != nil {
		return err
	}
	if !account.Linked || account.Balance < MinBalance {
		return fmt.Errorf("the test customer needs a verified e-mail address and at least $%s", MinBalance)
	}
	t.Before = &account.Balance
	return nil
}

func (t *trial) judgeLifetime(claims redeem.Claims) {
	if claims.Expires.IsZero() {
		return
	}
	lifetime, lives := claims.Expires.Sub(claims.Issued), "a code lives"
	if claims.Issued.IsZero() {
		lifetime, lives = time.Until(claims.Expires), "this code has left"
	}
	t.setVerdict("code-lifetime", lifetime >= t.longestOutage, fmt.Sprintf(", less than offline.max_duration (%v), "+
		"and a sale whose code expires before the link returns is lost; ask Fanatics for longer codes, or lower the offline caps", t.longestOutage))
	found := t.find("code-lifetime")
	found.Note = fmt.Sprint(lives, " ", lifetime.Round(time.Second), found.Note)
}

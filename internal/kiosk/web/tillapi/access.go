package tillapi

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"fancash-kiosk/internal/base/caller"
	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/tills"
	"fancash-kiosk/internal/shared/web/rest"
)

// removalCheck is how often an open request of a named till checks that the till is still listed.
const removalCheck = 200 * time.Millisecond

var errUnknownToken = sale.Saying(sale.ReasonUnauthorized, `The token is missing or wrong, or its till was removed. `+
	`Send a token from "fancash-kiosk till add NAME", or the one in api.token_file, as "Authorization: Bearer <token>".`)

// managerRoutes are the routes that a named till may use only if it was added with --manager.
var managerRoutes = []string{"POST /v1/closes", "POST /v1/sales/{id}/retry", "POST /v1/sales/{id}/resolve"}

// Guard admits the token in api.token_file to every route, and a named till to what that till may do.
// It reads the list of tills for each request, so that a change needs no restart.
func (s *Server) Guard(laneToken sale.Secret) rest.Guard {
	return func(next rest.Handler) rest.Handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			if rest.HasToken(r, laneToken) {
				if err := checkOrigin(r, ""); err != nil {
					return err
				}
				return next(w, r)
			}
			err := s.serveNamedTill(w, r, next)
			if errors.Is(err, errUnknownToken) {
				w.Header().Set("WWW-Authenticate", "Bearer")
			}
			return err
		}
	}
}

// KnowsOrigin reports whether some till's pages come from that origin.
func (s *Server) KnowsOrigin(origin string) bool {
	list, _ := tills.Load(s.Config().API.TillsFile) // an unreadable file allows no origin
	return list.HasOrigin(origin)
}

func (s *Server) serveNamedTill(w http.ResponseWriter, r *http.Request, next rest.Handler) error {
	token := rest.BearerToken(r)
	if token == "" {
		return errUnknownToken
	}
	list, err := tills.Load(s.Config().API.TillsFile)
	if err != nil {
		return sale.Because(sale.ReasonBadTillsFile) // without the cause, since the caller is not known
	}
	till, found := list.ByToken(token)
	if !found {
		return errUnknownToken
	}
	if err := checkOrigin(r, till.Origin); err != nil {
		return err
	}
	if err := s.checkPermission(r, till); err != nil {
		return err
	}
	ctx, stop := s.untilRemoved(r.Context(), token)
	defer stop()
	err = next(w, asTill(r.Clone(ctx), till.Name))
	if errors.Is(err, context.Canceled) && wasRemoved(ctx) {
		return errUnknownToken
	}
	return err
}

// checkOrigin refuses another site's page, unless the token was made for that site.
func checkOrigin(r *http.Request, allowed string) error {
	if origin := rest.OtherOrigin(r); origin != "" && origin != allowed {
		return sale.Saying(sale.ReasonForbidden, "This token is not for pages at %.255s. Use the token of a till that was added with that --origin.", origin)
	}
	return nil
}

// checkPermission refuses what a named till may not do. The kiosk itself keeps a till's sales and scans off a busy lane.
func (s *Server) checkPermission(r *http.Request, till tills.Till) error {
	switch {
	case slices.Contains(managerRoutes, r.Pattern) && !till.Manager:
		return sale.Saying(sale.ReasonForbidden,
			"Only a till that was added with --manager may close, retry or resolve. Use the manager's page, or add this till again with that flag.")
	case r.Pattern == "POST /v1/sales/{id}/cancel":
		sold, err := s.Kiosk.Sale(rest.SaleID(r))
		if errors.Is(err, sale.ErrNoSuchSale) {
			return nil // the route says where else to look
		}
		if err == nil && sold.Till != till.Name {
			return sale.Because(sale.ReasonNotOwnSale)
		}
		return err
	case r.Pattern == "DELETE /v1/scans/current":
		if newest := s.Kiosk.Lane().Sale; newest != nil && waitsForScan(newest) && newest.Till != till.Name {
			return sale.Because(sale.ReasonLaneBusy)
		}
	}
	return nil
}

// asTill changes a request so that every route takes it as that till's: its idempotency key
// becomes the till's own, and the name for the history gets the till's name.
func asTill(r *http.Request, name string) *http.Request {
	r.Header.Set("Idempotency-Key", sale.TillKey(name, r.Header.Get("Idempotency-Key")))
	named := r.WithContext(caller.WithTill(r.Context(), name))
	return rest.WithActor(named, func(stated string) string { return sale.AtTill(rest.Actor(r, stated), name) })
}

// untilRemoved returns a context that also ends once no till has the token.
func (s *Server) untilRemoved(parent context.Context, token sale.Secret) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		for wait.Sleep(ctx, removalCheck) {
			list, err := tills.Load(s.Config().API.TillsFile)
			if _, found := list.ByToken(token); err == nil && !found {
				cancel(errUnknownToken)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

func wasRemoved(ctx context.Context) bool { return errors.Is(context.Cause(ctx), errUnknownToken) }

// Package office has the routes that read the books and amend sales. They stand
// on interfaces, and know neither a lane nor how sales are stored.
package office

import (
	"context"
	"time"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/web/rest"
	"fancash-kiosk/redeem"
)

// Amender changes sales that exist. Each method returns once the change is on
// disk; the money follows later.
type Amender interface {
	Cancel(ctx context.Context, id redeem.SaleID, by string) (redeem.Sale, error)
	Refund(ctx context.Context, id redeem.SaleID, request redeem.RefundRequest) (redeem.Sale, error)
	Resolve(ctx context.Context, id redeem.SaleID, resolution redeem.Resolution) (redeem.Sale, error)
	// Offline says that waiting for the money to follow is of no use now.
	Offline() bool
}

// Server holds the handlers.
type Server struct {
	Books   books.Source
	Amender Amender
	Now     func() time.Time // in the shop's time zone
	Limits  *rest.Limits
}

// ReadRoutes need no Amender.
func (s *Server) ReadRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/sales", s.listSales),
		rest.Get("/sales/{id}", s.getSale),
		rest.Get("/report", s.report),
		rest.Get("/export.csv", s.export),
	}
}

// AmendRoutes change sales that exist.
func (s *Server) AmendRoutes() []rest.Route {
	return []rest.Route{
		rest.Post("/sales/{id}/cancel", s.cancel),
		rest.Post("/sales/{id}/refunds", s.refund),
		rest.Post("/sales/{id}/resolve", s.resolve),
	}
}

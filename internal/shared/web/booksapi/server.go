// Package booksapi has the routes that read the books and amend sales. They use
// only interfaces, so a lane and a hub both serve them.
package booksapi

import (
	"context"
	"time"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/web/rest"
)

// Amender changes sales that exist. Each method returns once the change is on
// disk; the money moves later.
type Amender interface {
	Amend(ctx context.Context, id sale.ID, change sale.Amendment) (sale.Sale, error)
	// RefundIfUnchanged is apart from Amend because a lane also refunds other lanes' sales, through its hub.
	RefundIfUnchanged(ctx context.Context, id sale.ID, shown sale.Revision, request sale.RefundRequest) (sale.Sale, error)
	// Offline reports whether Fanatics is out of reach, so that no money can move now.
	Offline() bool
}

// Server holds the handlers.
type Server struct {
	Program    program.Name
	Books      books.Source
	Feed       daybook.Feed
	Amender    Amender
	Site, Lane string            // whose books these are; Lane is empty at a hub
	Shop       func() books.Shop // is asked for each receipt
	Calendar   books.Calendar
	Now        func() time.Time
	Limits     *rest.Limits

	CancelWindow time.Duration
	// Inspect reads what a code says of itself, without the network.
	Inspect func(sale.Secret) (code.Claims, error)
	// CustomerAtLane gives the hash of the customer whose code the lane has just read, or "". It is nil at a hub.
	CustomerAtLane func() string
	// SaleByKey finds a sale by its stored idempotency key. It is nil at a hub.
	SaleByKey func(key string) (sale.Sale, error)
	// WhyIncomplete says why a selection's totals may lack sales, or nothing. It is nil at a lane.
	WhyIncomplete func(context.Context, books.Selection) (string, error)
}

// ReadRoutes need no Amender.
func (s *Server) ReadRoutes() []rest.Route {
	return []rest.Route{
		rest.Get("/sales", s.listSales),
		rest.Get("/sales/{id}", s.getSale),
		rest.Get("/sales/{id}/receipt", s.getReceipt),
		rest.Post("/customers/identify", s.identifyCustomer),
		rest.Get("/changes", s.listChanges),
		rest.Get("/report", s.report),
		rest.Get("/export.csv", s.exportSales),
		rest.Get("/movements", s.listMovements),
		rest.Get("/movements.csv", s.exportMovements),
		rest.Get("/closes", s.listCloses),
		rest.Get("/closes/next", s.previewClose),
		rest.Get("/closes/{id}", s.getClose),
		rest.Get("/closes/{id}/receipt", s.getCloseReceipt),
	}
}

// AmendRoutes change sales that exist, and close the books.
func (s *Server) AmendRoutes() []rest.Route {
	return []rest.Route{
		rest.Post("/sales/{id}/cancel", s.cancel),
		rest.Post("/sales/{id}/refunds", s.refund),
		rest.Post("/sales/{id}/resolve", s.resolve),
		rest.Post("/sales/{id}/retry", s.retry),
		rest.Post("/closes", s.closeBooks),
	}
}

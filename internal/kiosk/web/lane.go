package web

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strconv"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/web/booksapi"
	"fancash-kiosk/internal/shared/web/manager"
	"fancash-kiosk/internal/shared/web/rest"
	"fancash-kiosk/redeem"
)

// laneBooks lets the books API read this lane's journal and amend sales through its kiosk.
type laneBooks struct {
	*health.Parts
	books.Closer
}

func newBooksAPI(parts *health.Parts, limits *rest.Limits) *booksapi.Server {
	l, site := laneBooks{parts, parts.Journal}, parts.Config().Site
	return &booksapi.Server{
		Program: program.Kiosk, Books: l, Feed: parts.Journal, Amender: l, Site: site.ID, Shop: parts.Shop, Lane: site.Lane,
		Calendar: books.Calendar{Zone: site.TimeZone, DayStart: site.DayStartsAt},
		Now:      parts.Now, Limits: limits, CancelWindow: parts.Config().Sale.CancelWindow, SaleByKey: l.saleByKey,
		CustomerAtLane: l.customerAtLane, Inspect: service.InspectUnverified,
	}
}

func (l laneBooks) Sales(ctx context.Context, sel books.Selection, order books.Order) iter.Seq2[books.Entry, error] {
	return func(yield func(books.Entry, error) bool) {
		q := sel.Query()
		after, err := strconv.ParseUint(cmp.Or(string(order.After), "0"), 10, 64)
		if err != nil {
			yield(books.Entry{}, books.ErrBadCursor)
			return
		}
		q.NewestFirst, q.After = order.NewestFirst, after
		// A search by id also finds another lane's sale, so that it can be refunded here.
		isFirstPage := order == books.Order{NewestFirst: true}
		if isFirstPage && l.Hub != nil {
			if found, ok := l.Hub.Find(ctx, sel.Find); ok {
				yield(books.Entry{Sale: found}, nil)
				return
			}
		}
		for sale, err := range l.Journal.Sales(ctx, q) {
			if !yield(books.Entry{Sale: sale, Cursor: books.Cursor(strconv.FormatUint(sale.Seq, 10))}, err) {
				return
			}
		}
	}
}

func (l laneBooks) customerAtLane() string {
	if l.Kiosk == nil {
		return ""
	}
	lane := l.Kiosk.Lane()
	return cmp.Or(lane.Customer, lane.Looking, &redeem.Customer{}).Hash
}

func (l laneBooks) Unsettled(context.Context) ([]redeem.Sale, error) { return l.Journal.Unsettled() }

func (l laneBooks) RefundsPaid(ctx context.Context, sel books.Selection) (total redeem.Amount, leftOut int, err error) {
	return l.Journal.RefundsPaid(ctx, sel.Query())
}

func (l laneBooks) Movements(ctx context.Context, sel books.Selection) iter.Seq2[daybook.Movement, error] {
	return l.Journal.Movements(ctx, daybook.MovementQuery{From: sel.From, To: sel.To, Cashier: sel.Cashier, Close: sel.Close})
}

func (l laneBooks) Await(ctx context.Context, id redeem.SaleID, done func(*redeem.Sale) bool) (redeem.Sale, error) {
	if l.Kiosk == nil {
		return l.Journal.Sale(id)
	}
	return l.Hub.Await(ctx, id, done)
}

// saleByKey asks the kiosk for the sale's present state, which is ahead of the journal's while writes fail.
func (l laneBooks) saleByKey(key string) (redeem.Sale, error) {
	stored, err := l.Journal.SaleByKey(key)
	if err != nil || l.Kiosk == nil {
		return stored, err
	}
	return l.Kiosk.Sale(stored.ID)
}

func (l laneBooks) Amend(_ context.Context, id redeem.SaleID, change sale.Amendment) (redeem.Sale, error) {
	return l.Hub.AmendOwn(id, change)
}

func (l laneBooks) RefundIfUnchanged(ctx context.Context, id redeem.SaleID, shown sale.Revision, request redeem.RefundRequest) (redeem.Sale, error) {
	if manager.IsOwnManager(ctx) && l.Hub.Joined() {
		if _, err := l.Kiosk.Sale(id); errors.Is(err, sale.ErrNoSuchSale) {
			return redeem.Sale{}, sale.Because(sale.ReasonNotHubManager)
		}
	}
	return l.Hub.RefundIfUnchanged(ctx, id, shown, request)
}

func (l laneBooks) Offline() bool { return l.Kiosk.Link().State == redeem.LinkDown || l.Hub.Away() }

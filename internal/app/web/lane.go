package web

import (
	"cmp"
	"context"
	"iter"
	"strconv"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/health"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

// lane gives the office this lane's journal and kiosk.
type lane struct{ *health.Parts }

func (l lane) Sales(ctx context.Context, sel books.Selection, order books.Order) iter.Seq2[books.Entry, error] {
	return func(yield func(books.Entry, error) bool) {
		after, err := strconv.ParseUint(cmp.Or(string(order.After), "0"), 10, 64)
		if err != nil {
			yield(books.Entry{}, books.ErrBadCursor)
			return
		}
		for sale, err := range l.Journal.Sales(ctx, daybook.Query{
			From: sel.From, To: sel.To, Outcome: sel.Outcome, Settlement: sel.Settlement, Cashier: sel.Cashier, OrderID: sel.OrderID,
			NeedsAttention: sel.NeedsAttention, NewestFirst: order.NewestFirst, After: after,
		}) {
			if err = cmp.Or(err, ctx.Err()); err != nil {
				yield(books.Entry{}, err)
				return
			}
			if (sel.Lane == "" || sel.Lane == sale.Lane) && !yield(books.Entry{Sale: sale, Cursor: books.Cursor(strconv.FormatUint(sale.Seq, 10))}, nil) {
				return
			}
		}
	}
}

func (l lane) RefundsPaid(ctx context.Context, sel books.Selection) (redeem.Amount, error) {
	total, _, err := l.Journal.RefundsPaid(ctx, daybook.Query{From: sel.From, To: sel.To})
	return total, err
}

func (l lane) Await(ctx context.Context, id redeem.SaleID, done func(*redeem.Sale) bool) (redeem.Sale, error) {
	if l.Kiosk == nil {
		return l.Journal.Sale(id)
	}
	return l.Kiosk.Await(ctx, id, done)
}

func (l lane) Cancel(_ context.Context, id redeem.SaleID, by string) (redeem.Sale, error) {
	return l.Kiosk.Cancel(id, by)
}

func (l lane) Refund(_ context.Context, id redeem.SaleID, request redeem.RefundRequest) (redeem.Sale, error) {
	return l.Kiosk.Refund(id, request)
}

func (l lane) Resolve(_ context.Context, id redeem.SaleID, resolution redeem.Resolution) (redeem.Sale, error) {
	return l.Kiosk.Resolve(id, resolution)
}

func (l lane) Offline() bool { return l.Kiosk.Link().State == redeem.LinkDown }

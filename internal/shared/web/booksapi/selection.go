package booksapi

import (
	"context"
	"net/http"
	"strings"

	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
)

func (s *Server) selection(r *http.Request) (books.Selection, error) {
	sel, err := books.ParseSelection(r.URL.Query(), s.Calendar, s.Now())
	if err != nil {
		return sel, err
	}
	sel, err = s.resolveNames(r.Context(), sel)
	if err != nil {
		return sel, err
	}
	return s.tryAsCustomer(r.Context(), sel)
}

// namesSelection reads only the parameters lane and stand.
func (s *Server) namesSelection(r *http.Request) (sel books.Selection, err error) {
	sel.Lanes, sel.Stands, err = books.ParseNames(r.URL.Query())
	if err != nil {
		return sel, err
	}
	return s.resolveNames(r.Context(), sel)
}

// resolveNames refuses a lane or a stand that these books do not have, since its totals would be a misleading zero.
func (s *Server) resolveNames(ctx context.Context, sel books.Selection) (books.Selection, error) {
	if len(sel.Lanes)+len(sel.Stands) == 0 {
		return sel, nil
	}
	if venue, ok := s.Books.(books.Namer); ok {
		known, err := venue.Names(ctx)
		if err != nil {
			return sel, err
		}
		return known.Resolve(sel)
	}
	if len(sel.Stands) > 0 {
		return sel, sale.Saying(sale.ReasonNoSuchStand, "Only a hub knows of stands. Ask the hub.")
	}
	for _, name := range sel.Lanes {
		if daybook.NameKey(name) != daybook.NameKey(s.Lane) {
			return sel, sale.Saying(sale.ReasonNoSuchLane, "This is lane %q, which has no books of a lane named %q. Ask that lane, or the hub.", s.Lane, name)
		}
	}
	sel.Lanes = nil // the whole journal is this lane's, also what it sold under an earlier name
	return sel, nil
}

// shortestCustomerID keeps most searches that find nothing from going on to read a lane's whole journal.
const shortestCustomerID = 16

// tryAsCustomer turns a search that finds no sale of any day into a search for a customer, if its text could be an id.
func (s *Server) tryAsCustomer(ctx context.Context, sel books.Selection) (books.Selection, error) {
	couldBeID := len(sel.Find) >= shortestCustomerID && !strings.Contains(sel.Find, " ") && code.Receipt(sel.Find) == ""
	if !couldBeID || sel.Customer != "" {
		return sel, nil
	}
	for _, err := range daybook.Intact(s.Books.Sales(ctx, books.Selection{Find: sel.Find}, books.Order{}), new(int)) {
		return sel, err
	}
	sel.Customer, sel.Find = sel.Find, ""
	return sel, nil
}

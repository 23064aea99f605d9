package office

import (
	"cmp"
	"io"
	"net/http"
	"strconv"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/app/web/rest"
)

// MaxPageSize is the most sales that one page of the log may hold.
const (
	MaxPageSize     = 1000
	defaultPageSize = 100
)

func (s *Server) filter(r *http.Request) (books.Selection, error) {
	return books.ParseFilter(r.URL.Query(), s.Now())
}

func (s *Server) listSales(w http.ResponseWriter, r *http.Request) error {
	q, err := s.filter(r)
	if err != nil {
		return err
	}
	params := r.URL.Query()
	limit, err := strconv.Atoi(cmp.Or(params.Get("limit"), strconv.Itoa(defaultPageSize)))
	if err != nil || limit < 1 || limit > MaxPageSize {
		return rest.BadRequest("limit must be a number from 1 to %d.", MaxPageSize)
	}
	order := cmp.Or(params.Get("order"), "newest")
	if order != "newest" && order != "oldest" {
		return rest.BadRequest("order must be newest or oldest.")
	}
	page := books.Page{Sales: []books.Sale{}}
	var last books.Cursor
	for entry, err := range s.Books.Sales(r.Context(), q, books.Order{NewestFirst: order == "newest", After: books.Cursor(params.Get("cursor"))}) {
		if err != nil {
			return err
		}
		if len(page.Sales) == limit {
			page.Next = string(last)
			break
		}
		page.Sales, last = append(page.Sales, books.Show(&entry.Sale)), entry.Cursor
	}
	return rest.WriteJSON(w, http.StatusOK, page)
}

func (s *Server) report(w http.ResponseWriter, r *http.Request) error {
	params := r.URL.Query()
	if params.Get("date")+params.Get("from")+params.Get("to") == "" {
		params.Set("date", "today")
	}
	q, err := books.ParseFilter(params, s.Now())
	if err != nil {
		return err
	}
	report, err := books.Total(r.Context(), s.Books, q, s.Now().Location())
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, report)
}

func (s *Server) export(w http.ResponseWriter, r *http.Request) error {
	q, err := s.filter(r)
	if err != nil {
		return err
	}
	return s.Limits.Download(w, "text/csv; charset=utf-8", "fancash-sales-"+s.Now().Format("2006-01-02")+".csv", func(w io.Writer) error {
		return books.WriteCSV(w, s.Books.Sales(r.Context(), q, books.Order{}), s.Now().Location())
	})
}

package booksapi

import (
	"cmp"
	"io"
	"net/http"
	"strconv"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

// MaxPageSize is the most that one page of a list may hold.
const (
	MaxPageSize     = 1000
	defaultPageSize = 100
)

func (s *Server) salesSelection(r *http.Request) (books.Selection, error) {
	sel, err := s.selection(r)
	if err == nil && sel.Close != "" {
		err = rest.BadRequest("A close holds movements, not sales. Ask for its movements.")
	}
	return sel, err
}

func pageSize(r *http.Request, byDefault int) (int, error) {
	text := r.URL.Query().Get("limit")
	if text == "" {
		return byDefault, nil
	}
	limit, err := strconv.Atoi(text)
	if err != nil || limit < 1 || limit > MaxPageSize {
		return 0, rest.BadRequest("limit must be a number from 1 to %d.", MaxPageSize)
	}
	return limit, nil
}

func (s *Server) listSales(w http.ResponseWriter, r *http.Request) error {
	sel, err := s.salesSelection(r)
	if err != nil {
		return err
	}
	if r.URL.Query().Has("key") {
		return s.listByKey(w, r, sel)
	}
	limit, err := pageSize(r, defaultPageSize)
	if err != nil {
		return err
	}
	params := r.URL.Query()
	direction := cmp.Or(params.Get("order"), "newest")
	if direction != "newest" && direction != "oldest" {
		return rest.BadRequest("order must be newest or oldest.")
	}
	order := books.Order{NewestFirst: direction == "newest", After: books.Cursor(params.Get("cursor"))}
	page := books.Page{Sales: []books.Sale{}}
	var last books.Cursor
	var leftOut int
	for entry, err := range daybook.Intact(s.Books.Sales(r.Context(), sel, order), &leftOut) {
		if err != nil {
			return err
		}
		if len(page.Sales) == limit {
			page.Next = string(last)
			leftOut = page.LeftOut // the next page counts the damaged records after this page's last sale
			break
		}
		page.Sales = append(page.Sales, books.Show(&entry.Sale))
		page.LeftOut = leftOut
		last = entry.Cursor
	}
	page.LeftOut = leftOut
	return rest.WriteJSON(w, http.StatusOK, page)
}

// ReportSelection reads a selection of sales that is today's unless it names a period.
func (s *Server) ReportSelection(r *http.Request) (books.Selection, error) {
	sel, err := s.salesSelection(r)
	if params := r.URL.Query(); params.Get("date")+params.Get("from")+params.Get("to") == "" {
		sel.From, sel.To = s.Calendar.Bounds(s.Now())
	}
	return sel, err
}

func (s *Server) report(w http.ResponseWriter, r *http.Request) error {
	sel, err := s.ReportSelection(r)
	if err != nil {
		return err
	}
	var incomplete string
	if s.WhyIncomplete != nil {
		incomplete, err = s.WhyIncomplete(r.Context(), sel)
		if err != nil {
			return err
		}
	}
	report, err := books.Total(r.Context(), s.Books, sel, s.Calendar, s.Now())
	if err != nil {
		return err
	}
	report.Incomplete = incomplete
	return rest.WriteJSON(w, http.StatusOK, report)
}

func (s *Server) exportSales(w http.ResponseWriter, r *http.Request) error {
	sel, err := s.salesSelection(r)
	if err != nil {
		return err
	}
	return s.export(w, "sales", func(out io.Writer) (int, error) {
		return books.WriteSales(r.Context(), out, s.Program, s.Books, sel, s.Calendar)
	})
}

func (s *Server) export(w http.ResponseWriter, what string, write func(io.Writer) (leftOut int, err error)) error {
	return s.stream(w, "text/csv; charset=utf-8", "fancash-"+what+"-"+s.Calendar.Day(s.Now())+".csv", write)
}

// stream sends a download, with the count of damaged records in an HTTP trailer for programs.
func (s *Server) stream(w http.ResponseWriter, contentType, name string, write func(io.Writer) (leftOut int, err error)) error {
	return s.Limits.Download(w, contentType, name, func(out io.Writer) error {
		w.Header().Set("Trailer", rest.LeftOutTrailer)
		leftOut, err := write(out)
		w.Header().Set(rest.LeftOutTrailer, strconv.Itoa(leftOut))
		return err
	})
}

package web

import (
	"cmp"
	"io"
	"net/http"
	"strconv"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/store"
)

// MaxPageSize is the most sales that one page of the log may hold.
const (
	MaxPageSize     = 1000
	defaultPageSize = 100
)

func (s *Server) filter(r *http.Request) (store.Query, error) {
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
		return badRequest("limit must be a number from 1 to %d.", MaxPageSize)
	}
	if q.After, err = strconv.ParseUint(cmp.Or(params.Get("cursor"), "0"), 10, 64); err != nil {
		return badRequest(`cursor must be the "next" of the previous page.`)
	}
	order := cmp.Or(params.Get("order"), "newest")
	if q.NewestFirst = order == "newest"; !q.NewestFirst && order != "oldest" {
		return badRequest("order must be newest or oldest.")
	}
	page := books.Page{Sales: []books.Sale{}}
	var last uint64
	for sale, err := range s.Journal.Sales(q) {
		if err != nil {
			return err
		}
		if len(page.Sales) == limit {
			page.Next = strconv.FormatUint(last, 10)
			break
		}
		page.Sales, last = append(page.Sales, books.Show(&sale)), sale.Seq
	}
	return writeJSON(w, http.StatusOK, page)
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
	report, err := books.Total(s.Journal, q, s.Config.Site.TimeZone)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, report)
}

func (s *Server) export(w http.ResponseWriter, r *http.Request) error {
	q, err := s.filter(r)
	if err != nil {
		return err
	}
	return s.download(w, "text/csv; charset=utf-8", "fancash-sales-"+s.Now().Format("2006-01-02")+".csv", func(w io.Writer) error {
		return books.WriteCSV(w, s.Journal.Sales(q), s.Config.Site.TimeZone)
	})
}

func (s *Server) snapshot(w http.ResponseWriter, _ *http.Request) error {
	return s.download(w, "application/octet-stream", "journal.db", s.Journal.Snapshot)
}

// verify answers with the number of sales, once every record has been checked.
func (s *Server) verify(w http.ResponseWriter, _ *http.Request) error {
	sales, err := s.Journal.Verify()
	if err != nil {
		return problem(http.StatusInternalServerError, codeJournalDamaged, "%v", err)
	}
	return writeJSON(w, http.StatusOK, sales)
}

// download breaks the connection on an error, so that a part cannot pass for the whole.
func (s *Server) download(w http.ResponseWriter, contentType, name string, write func(io.Writer) error) error {
	release, err := s.streams.take("streams")
	if err != nil {
		return err
	}
	defer release()
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	if err := write(impatientWriter{w}); err != nil {
		s.Logger.Error("a download failed", "name", name, "error", err)
		panic(http.ErrAbortHandler)
	}
	return nil
}

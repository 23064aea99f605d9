package booksapi

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"net/http"
	"strconv"

	"fancash-kiosk/internal/shared/books"
)

// movementsSelection refuses an unknown close before the reply has begun.
func (s *Server) movementsSelection(r *http.Request) (books.Selection, error) {
	sel, err := s.selection(r)
	if err == nil && sel.Close != "" {
		_, err = s.findClose(r.Context(), sel.Close)
	}
	return sel, err
}

// skipCount reads the cursor, which is a count of movements to skip. A count is
// enough, because the list only grows at its end.
func skipCount(r *http.Request) (int, error) {
	skip, err := strconv.Atoi(cmp.Or(r.URL.Query().Get("cursor"), "0"))
	if err != nil || skip < 0 {
		return 0, books.ErrBadCursor
	}
	return skip, nil
}

// listMovements streams all movements unless the request sets a limit, because
// one page would not add up to Fanatics' ledger.
func (s *Server) listMovements(w http.ResponseWriter, r *http.Request) error {
	sel, err := s.movementsSelection(r)
	if err != nil {
		return err
	}
	limit, err := pageSize(r, math.MaxInt)
	if err != nil {
		return err
	}
	skip, err := skipCount(r)
	if err != nil {
		return err
	}
	return s.stream(w, "application/json", "", func(w io.Writer) (int, error) {
		return writeMovements(w, skip, limit, func(leftOut *int) iter.Seq2[books.Movement, error] {
			return books.Movements(r.Context(), s.Books, sel, s.Calendar, leftOut)
		})
	})
}

func writeMovements(w io.Writer, skip, limit int, movements func(leftOut *int) iter.Seq2[books.Movement, error]) (leftOut int, err error) {
	out := bufio.NewWriter(w)
	var end books.MovementsEnd
	fmt.Fprint(out, `{"movements":[`)
	seen, separator := 0, ""
	for m, err := range movements(&end.LeftOut) {
		if err != nil {
			return 0, err
		}
		if seen-skip == limit {
			end.Next = strconv.Itoa(seen)
			break
		}
		seen++
		if seen <= skip {
			continue
		}
		line, err := json.Marshal(m)
		if err != nil {
			return 0, err
		}
		if _, err := fmt.Fprintf(out, "%s\n%s", separator, line); err != nil {
			return 0, err
		}
		separator = ","
		end.Totals.Add(m)
	}
	fields, err := json.Marshal(end)
	if err != nil {
		return 0, err
	}
	fmt.Fprintf(out, "\n],%s\n", fields[1:])
	return end.LeftOut, out.Flush()
}

func (s *Server) exportMovements(w http.ResponseWriter, r *http.Request) error {
	sel, err := s.movementsSelection(r)
	if err != nil {
		return err
	}
	return s.export(w, "movements", func(out io.Writer) (int, error) {
		return books.WriteMovements(r.Context(), out, s.Program, s.Books, sel, s.Calendar)
	})
}

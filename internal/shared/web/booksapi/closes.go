package booksapi

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"unicode/utf8"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

func (s *Server) showClose(c *daybook.Close) books.Close {
	return books.ShowClose(c, s.Site, s.Lane, s.Calendar)
}

// closeView returns how to show a close: whole, or as the statement of the stand that the request names.
func (s *Server) closeView(r *http.Request) (func(*daybook.Close) books.Close, error) {
	sel, err := s.namesSelection(r)
	switch {
	case err != nil:
		return nil, err
	case len(sel.Lanes) > 0, len(sel.Stands) > 1:
		return nil, rest.BadRequest("A statement of a close is for one stand. For lanes or several stands, ask for the close's movements.")
	case len(sel.Stands) == 0:
		return s.showClose, nil
	}
	return func(c *daybook.Close) books.Close { return s.showClose(new(c.Statement(sel.Stands[0]))) }, nil
}

// requestedClose is the close that the request's path names.
func (s *Server) requestedClose(r *http.Request) (books.Close, error) {
	show, err := s.closeView(r)
	if err != nil {
		return books.Close{}, err
	}
	closed, err := s.findClose(r.Context(), daybook.CloseID(strings.TrimSpace(r.PathValue("id"))))
	if err != nil {
		return books.Close{}, err
	}
	return show(&closed), nil
}

func (s *Server) findClose(ctx context.Context, id daybook.CloseID) (daybook.Close, error) {
	closed, err := s.Books.Closed(ctx, id)
	if errors.Is(err, daybook.ErrNoSuchClose) {
		err = sale.Because(sale.ReasonNoSuchClose)
	}
	return closed, err
}

func (s *Server) getClose(w http.ResponseWriter, r *http.Request) error {
	closed, err := s.requestedClose(r)
	if err != nil {
		return err
	}
	return rest.WriteJSON(w, http.StatusOK, closed)
}

func (s *Server) previewClose(w http.ResponseWriter, r *http.Request) error {
	show, err := s.closeView(r)
	if err != nil {
		return err
	}
	next, err := s.Books.Unclosed(r.Context())
	if err != nil {
		return err
	}
	next.At = s.Now()
	return rest.WriteJSON(w, http.StatusOK, show(&next))
}

func (s *Server) listCloses(w http.ResponseWriter, r *http.Request) error {
	limit, err := pageSize(r, defaultPageSize)
	if err != nil {
		return err
	}
	show, err := s.closeView(r)
	if err != nil {
		return err
	}
	page, after := books.Closes{Closes: []books.Close{}}, daybook.CloseID(r.URL.Query().Get("cursor"))
	for closed, err := range daybook.Intact(s.Books.Closes(r.Context()), &page.LeftOut) {
		if err != nil {
			return err
		}
		if len(page.Closes) == limit {
			page.Next = string(page.Closes[limit-1].ID)
			break
		}
		if after == "" {
			page.Closes = append(page.Closes, show(&closed))
		} else if closed.ID == after {
			after = ""
		}
	}
	if after != "" {
		return books.ErrBadCursor
	}
	return rest.WriteJSON(w, http.StatusOK, page)
}

type closeRequest struct {
	ByRequest
	Revision daybook.Revision `json:"revision"`
}

func (s *Server) closeBooks(w http.ResponseWriter, r *http.Request) error {
	body, err := rest.ReadJSON[closeRequest](w, r)
	if err != nil {
		return err
	}
	if r.URL.Query().Has("stand") {
		return rest.BadRequest("A close covers all stands. Close the books, and then ask for the close with stand.")
	}
	request := daybook.CloseRequest{
		Key: r.Header.Get("Idempotency-Key"), By: cmp.Or(rest.Actor(r, body.By), unnamedActor), At: s.Now(), Shown: body.Revision,
	}
	_, sentKey := sale.SplitKey(request.Key)
	if utf8.RuneCountInString(request.By) > sale.MaxNameLength || len(sentKey) > sale.MaxKeyLength || !utf8.ValidString(sentKey) {
		return rest.BadRequest("by may have up to %d characters, and the Idempotency-Key up to %d, in UTF-8.", sale.MaxNameLength, sale.MaxKeyLength)
	}
	closed, err := s.Books.CloseBooks(r.Context(), request)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/v1/closes/"+string(closed.ID))
	return rest.WriteJSON(w, http.StatusOK, s.showClose(&closed))
}

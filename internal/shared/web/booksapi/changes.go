package booksapi

import (
	"context"
	"fmt"
	"hash/crc32"
	"net/http"
	"strconv"
	"strings"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/web/rest"
)

// Changes is a page of the feed of changed sales.
type Changes struct {
	Sales   []books.Sale `json:"sales"`
	Cursor  string       `json:"cursor"`
	LeftOut int          `json:"left_out,omitempty"` // damaged records
}

func (s *Server) listChanges(w http.ResponseWriter, r *http.Request) error {
	from, err := parseCursor(r.URL.Query().Get("after"))
	if err != nil {
		return err
	}
	limit, err := pageSize(r, defaultPageSize)
	if err != nil {
		return err
	}
	waiting, done, err := s.Limits.WaitFor(r, 0)
	if err != nil {
		return err
	}
	defer done()
	page, err := s.awaitChanges(r.Context(), waiting.Done(), from, limit)
	if err != nil {
		return err
	}
	reply := Changes{Sales: []books.Sale{}, Cursor: formatCursor(page.Next), LeftOut: page.LeftOut}
	for i := range page.Sales {
		reply.Sales = append(reply.Sales, books.Show(&page.Sales[i]))
	}
	return rest.WriteJSON(w, http.StatusOK, reply)
}

// awaitChanges returns a page without sales only if the reader has caught up.
func (s *Server) awaitChanges(ctx context.Context, waitOver <-chan struct{}, from daybook.FeedPosition, limit int) (daybook.FeedPage, error) {
	leftOut := 0
	for {
		written := s.Feed.Written()
		page, err := s.Feed.ChangesSince(ctx, from, limit)
		leftOut += page.LeftOut
		page.LeftOut, from = leftOut, page.Next
		switch {
		case err != nil, len(page.Sales) > 0:
			return page, err
		case !from.CaughtUp(): // every record of this page is damaged
			continue
		case leftOut > 0:
			return page, nil
		}
		select {
		case <-written:
		case <-waitOver:
			return page, nil
		}
	}
}

// formatCursor ends the cursor with a checksum, so that one that was cut off or mistyped skips no sale.
func formatCursor(p daybook.FeedPosition) string {
	text := fmt.Sprintf("%d.%d.%s.%s.%s", p.After, p.Head, p.Mark, p.Owner, p.Origin)
	return fmt.Sprintf("%s.%08x", text, crc32.ChecksumIEEE([]byte(text)))
}

func parseCursor(cursor string) (p daybook.FeedPosition, err error) {
	if cursor == "" {
		return p, nil
	}
	const fieldCount = 6
	if fields := strings.SplitN(cursor, ".", fieldCount); len(fields) == fieldCount {
		// A number that does not parse fails the comparison below.
		p.After, _ = strconv.ParseUint(fields[0], 10, 63)
		p.Head, _ = strconv.ParseUint(fields[1], 10, 63)
		p.Mark, p.Owner, p.Origin = fields[2], fields[3], fields[4]
	}
	if formatCursor(p) != cursor || p.After > p.Head {
		return p, rest.BadRequest(`after is not a whole cursor of this feed. Send the "cursor" of the last reply unchanged, or leave after out to start at the beginning.`)
	}
	return p, nil
}

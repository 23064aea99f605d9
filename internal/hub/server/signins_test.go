package server_test

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"net/http"
	"testing"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// The rows are in the format of release bb88151.
func TestASessionAndALockOutThatAReleaseStoredStillCount(t *testing.T) {
	t.Parallel()
	digest := func(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }
	where := database.Options{Dir: inmemory.Dir(t)}
	var pinID string
	h := hubtest.Start(t, where, func(opts *server.Options, _ *stadium.Stadium) { pinID = digest(string(opts.Secrets.PINHash)) })

	db, err := database.Open(t.Context(), where)
	kt.Must(t, err)
	defer db.Close()
	ends := time.Now().Add(time.Hour)
	strikes := fmt.Appendf(nil, `{"wrong":11,"length":3600000000000,"until":%q}`, ends.Format(time.RFC3339Nano))
	kt.Must(t, db.Write(t.Context(), func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO sessions VALUES ($1, $2, $3, $4)`, digest("TOKEN"), []byte("Manager 1"), pinID, ends.UnixMilli())
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO strikes VALUES ($1, $2)`, pinID, strikes)
		return err
	}))

	browse := func(method, path string, body kt.Body) kt.Reply {
		req := kt.NewRequest(method, h.URL+"/manager/api"+path, body)
		req.Header = http.Header{"Content-Type": {"application/json"}, "Cookie": {"fancash_manager=TOKEN"}}
		reply, err := kt.Try(req)
		kt.Must(t, err)
		return reply
	}
	equal(t, "the answer with the stored session", browse(http.MethodGet, "/lanes", nil).Status, http.StatusOK)
	signIn := browse(http.MethodPost, "/session", kt.Body{"name": "Manager 1", "pin": kt.PIN})
	equal(t, "the answer to the right PIN", signIn.Code(), "locked_out")
}

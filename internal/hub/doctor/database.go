package doctor

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"fancash-kiosk/internal/hub/backup"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/warning"
)

func (e *exam) checkDatabase(ctx context.Context) {
	err := server.CheckHasRun(&e.hub)
	neverRan := errors.Is(err, server.ErrNotRun)
	if _, absent := os.Stat(filepath.Join(e.hub.StateDir, database.File)); neverRan && e.hub.Database == "" && absent != nil {
		e.Say("database", checkup.OK, "there is none yet; the first start makes it")
		return
	}
	if err != nil && !neverRan {
		e.Say("database", checkup.Fail, "%v", err)
		return
	}
	where := server.Where(&e.hub)
	if hosts := database.UnverifiedHosts(where); len(hosts) > 0 {
		e.Say("database", checkup.Warn, "the hub does not insist on verified TLS to %s, so others on the network could read or change the sales; "+
			"add sslmode=verify-full to the config's database, and sslrootcert=FILE for an authority of your own", strings.Join(hosts, " and "))
	}
	db, err := database.Open(ctx, where)
	if err != nil {
		e.reportDatabaseFailure(err)
		return
	}
	defer db.Close()
	if contents, err := backup.Verify(ctx, db); errors.Is(err, backup.ErrDamaged) {
		e.Say("database", checkup.Fail, "%v; restore the last backup into a new database, and the lanes send the rest", err)
	} else if err != nil {
		e.reportDatabaseFailure(err)
	} else if err := db.TestWrite(ctx); err != nil {
		e.reportDatabaseFailure(err)
	} else {
		e.Say("database", checkup.OK, "%s checks out; sales: %d", db.Engine, contents.Sales)
	}
	if db.Engine == database.PostgreSQL {
		e.checkDurability(ctx, db)
		e.checkEncoding(ctx, db)
	}
	e.checkKeys(ctx, db, neverRan)
}

func (e *exam) reportDatabaseFailure(err error) {
	cause := strings.ReplaceAll(err.Error(), "\n\t", " ") // PostgreSQL's driver gives each attempt a line
	if errors.Is(err, database.ErrNewer) {
		e.Say("database", checkup.Fail, "%s", cause)
		return
	}
	e.ReportAs(warning.HubDatabaseFailed, cause+". "+database.Remedy(err))
}

func (e *exam) checkDurability(ctx context.Context, db *database.DB) {
	off, err := database.Column[string](ctx, db, `SELECT name FROM pg_settings WHERE name IN ('fsync', 'synchronous_commit') AND setting = 'off' ORDER BY name`)
	if err == nil && len(off) > 0 {
		e.Say("database", checkup.Fail, "PostgreSQL has %s off, so a power cut loses what the hub has acknowledged; turn that on", strings.Join(off, " and "))
	}
}

// checkEncoding passes SQL_ASCII, which stores any bytes as they are. An encoding with
// one byte for each character also takes the hub's UTF-8, but misreads it.
func (e *exam) checkEncoding(ctx context.Context, db *database.DB) {
	var encoding string
	var bytesPerCharacter int
	err := db.QueryRowContext(ctx, `SELECT pg_encoding_to_char(encoding), pg_encoding_max_length(encoding) FROM pg_database WHERE datname = current_database()`).
		Scan(&encoding, &bytesPerCharacter)
	if err != nil || encoding == "UTF8" || encoding == "SQL_ASCII" {
		return
	}
	const remedy = "stop the hub, make a backup, and restore it with --moved into a database made by: createdb --encoding UTF8 --template template0"
	if bytesPerCharacter > 1 {
		e.Say("database", checkup.Fail, "its encoding is %s and not UTF8, so one name or order id outside ASCII can block a lane's uploads; %s", encoding, remedy)
	} else {
		e.Say("database", checkup.Warn, "its encoding is %s and not UTF8, so other programs misread names outside ASCII; %s", encoding, remedy)
	}
}

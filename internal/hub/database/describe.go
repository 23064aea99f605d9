package database

import (
	"context"
	"errors"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"
)

// Describe returns an error's text without the database's address, which the
// driver includes in network errors. Lanes and browsers may be shown the result.
func Describe(err error) string {
	text := err.Error()
	network, isNetwork := errors.AsType[*net.OpError](err)
	if connect, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		cause := "cannot connect"
		refusal, isRefusal := errors.AsType[*pgconn.PgError](err)
		switch {
		case isRefusal:
			cause += ": " + refusal.Message
		case errors.Is(err, errStandby):
			cause = errStandby.Error()
		case errors.Is(err, errReadOnly):
			cause = errReadOnly.Error()
		case isNetwork:
			cause += ": " + network.Err.Error()
		case errors.Is(err, context.DeadlineExceeded):
			cause += ": " + errSilent.Error()
		}
		return strings.ReplaceAll(text, connect.Error(), cause)
	}
	if isNetwork {
		return strings.ReplaceAll(text, network.Error(), network.Err.Error())
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return strings.ReplaceAll(text, context.DeadlineExceeded.Error(), errSilent.Error())
	}
	return text
}

// PostgreSQL's error codes.
const (
	codeReadOnly       = "25006"
	codeRoleRefused    = "28000"
	codeWrongPassword  = "28P01"
	codeNoSuchDatabase = "3D000"
	codeNoSchema       = "3F000"
	codeNoPrivilege    = "42501"
	codeDiskFull       = "53100"
	codeLockTimeout    = "55P03"
)

func postgresCode(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	}
	return ""
}

// isDiskFailure reports whether the database's disk is full, or fails to write.
func isDiskFailure(err error) bool {
	if refusal, ok := errors.AsType[*sqlite.Error](err); ok {
		primaryCode := refusal.Code() & 0xff
		return primaryCode == sqlitecodes.SQLITE_FULL || primaryCode == sqlitecodes.SQLITE_IOERR
	}
	return postgresCode(err) == codeDiskFull
}

// Remedy says, in whole sentences, what a person can do about a failure of the database.
func Remedy(err error) string {
	code := postgresCode(err)
	switch {
	case errors.Is(err, errStandby), errors.Is(err, errReadOnly), code == codeReadOnly:
		return "Point the database's address at the primary server, or promote this server, and check that default_transaction_read_only is off."
	case isDiskFailure(err):
		return "Free some space on the database's disk, and check that the disk works."
	case code == codeNoPrivilege, code == codeNoSchema:
		return "Make the hub's role the owner: ALTER DATABASE name OWNER TO role. Or, connected to that database, run: GRANT ALL ON SCHEMA public TO role. " +
			"Since PostgreSQL 15, GRANT ALL ON DATABASE does not let a role make tables."
	case code == codeRoleRefused, code == codeWrongPassword:
		return "Check the role and the password in the config's database, and the server's pg_hba.conf. " +
			"Peer authentication needs a role with the name of the daemon's user."
	case code == codeNoSuchDatabase:
		return "Create the database, with the hub's role as its owner: createdb --owner ROLE --encoding UTF8 --template template0 NAME"
	case code == codeLockTimeout:
		return "Another session keeps the hub's tables locked. Find it in pg_stat_activity, and end it."
	}
	return "Check that the database is up and that its disk is not full."
}

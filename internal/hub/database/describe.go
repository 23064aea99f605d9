package database

import (
	"errors"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// Describe returns an error's text without the database's address, which the
// driver includes in network errors. Lanes and browsers may be shown the result.
func Describe(err error) string {
	text := err.Error()
	network, isNetwork := errors.AsType[*net.OpError](err)
	if connect, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		cause := "cannot connect"
		if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
			cause += ": " + refusal.Message
		} else if isNetwork {
			cause += ": " + network.Err.Error()
		}
		return strings.ReplaceAll(text, connect.Error(), cause)
	}
	if isNetwork {
		return strings.ReplaceAll(text, network.Error(), network.Err.Error())
	}
	return text
}

//go:build !linux

package database

import (
	"os/user"

	"github.com/jackc/pgx/v5/pgconn"
)

// dialAs changes nothing here: only Linux lets one thread act as another user.
func dialAs(_ *user.User, dial pgconn.DialFunc) pgconn.DialFunc { return dial }

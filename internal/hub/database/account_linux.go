package database

import (
	"context"
	"fmt"
	"net"
	"os/user"
	"runtime"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
	"golang.org/x/sys/unix"
)

// dialAs makes root open each Unix socket as another user. The kernel tells the server the
// effective user of the thread that connects, so only that thread changes its user. The rest of
// the process stays root, and can still write a backup wherever it was told to.
func dialAs(account *user.User, dial pgconn.DialFunc) pgconn.DialFunc {
	return func(ctx context.Context, network, address string) (socket net.Conn, err error) {
		if network != "unix" {
			return dial(ctx, network, address)
		}
		uid, err := strconv.Atoi(account.Uid)
		if err != nil {
			return nil, err
		}
		done := make(chan struct{})
		go func() {
			defer close(done)
			runtime.LockOSThread()
			err = setThreadUser(uid)
			if err != nil {
				err = fmt.Errorf("act as the user %s: %w", account.Username, err)
			} else {
				socket, err = dial(ctx, network, address)
			}
			// A thread that cannot become root again stays locked, so that it ends with this goroutine.
			if err := setThreadUser(0); err == nil {
				runtime.UnlockOSThread()
			}
		}()
		<-done
		return socket, err
	}
}

// setThreadUser makes the system call itself, because Go's Seteuid changes every thread.
func setThreadUser(uid int) error {
	const unchanged = ^uintptr(0)
	_, _, errno := unix.RawSyscall(unix.SYS_SETRESUID, unchanged, uintptr(uid), unchanged)
	if errno != 0 {
		return errno
	}
	return nil
}

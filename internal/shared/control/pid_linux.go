package control

import (
	"errors"
	"net"

	"golang.org/x/sys/unix"
)

// DaemonPID returns the process id of the daemon that serves a state folder.
func DaemonPID(stateDir string) (int, error) {
	conn, err := dial(stateDir)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	raw, err := conn.(*net.UnixConn).SyscallConn()
	if err != nil {
		return 0, err
	}
	var peer *unix.Ucred
	var peerErr error
	err = raw.Control(func(fd uintptr) { peer, peerErr = unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED) })
	if err := errors.Join(err, peerErr); err != nil {
		return 0, err
	}
	return int(peer.Pid), nil
}

// Package control connects the command line to the daemon, which holds the
// journal's lock, through a Unix socket in the state folder.
package control

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

const socketFile = "control.sock"

// maxSocketPath is what fits in a sockaddr_un: 107 bytes on Linux, and 103 on macOS.
const maxSocketPath = len(syscall.RawSockaddrUnix{}.Path) - 1

// withSocketPath calls use with a path to the socket that is short enough to bind.
func withSocketPath[T any](stateDir string, use func(path string) (T, error)) (result T, err error) {
	if path := filepath.Join(stateDir, socketFile); len(path) <= maxSocketPath {
		return use(path)
	}
	if runtime.GOOS != "linux" { // only Linux has the short path below
		return result, fmt.Errorf("the path of %s in %s is longer than %d bytes; choose a shorter state_dir, or for the demo a shorter TMPDIR",
			socketFile, stateDir, maxSocketPath)
	}
	dir, err := os.Open(stateDir)
	if err != nil {
		return result, err
	}
	defer dir.Close()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), socketFile))
}

// Listen replaces any socket that a killed daemon left, so call it only with
// the journal's lock held.
func Listen(stateDir string) (net.Listener, error) {
	listener, err := withSocketPath(stateDir, func(path string) (*net.UnixListener, error) {
		_ = os.Remove(path)
		listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
		if err != nil {
			return nil, err
		}
		listener.SetUnlinkOnClose(path == filepath.Join(stateDir, socketFile))
		return listener, os.Chmod(path, 0o600)
	})
	if err != nil {
		return nil, fmt.Errorf("make the control socket: %w", err)
	}
	return listener, nil
}

func dial(stateDir string) (net.Conn, error) {
	return withSocketPath(stateDir, func(path string) (net.Conn, error) { return net.Dial("unix", path) })
}

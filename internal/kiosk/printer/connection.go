package printer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

const dialLimit = 3 * time.Second

// connection is an open printer. It lasts for one receipt or one check, so that a
// till or another lane can use the same printer in between.
type connection interface {
	io.ReadWriteCloser
	SetReadDeadline(time.Time) error
	SetWriteDeadline(time.Time) error
	// canAnswer reports whether the printer has a way to send its status.
	canAnswer() bool
	// flush waits until closing would lose nothing that was written.
	flush(deadline time.Time) error
}

func connect(ctx context.Context, address string) (connection, error) {
	hostAndPort, isNetwork := strings.CutPrefix(address, "tcp://")
	if !isNetwork {
		return openDevice(address)
	}
	conn, err := (&net.Dialer{Timeout: dialLimit}).DialContext(ctx, "tcp", hostAndPort)
	if err != nil {
		return nil, fmt.Errorf("it does not answer (%w); switch it on, and check its network cable and printer.address", err)
	}
	return socket{conn.(*net.TCPConn)}, nil
}

type socket struct{ *net.TCPConn }

func (socket) canAnswer() bool { return true }

// flush also reads what the printer still sends. Closing a socket with unread
// bytes resets the connection, and the printer may then drop the receipt.
func (s socket) flush(time.Time) error {
	if err := errors.Join(s.CloseWrite(), s.SetReadDeadline(time.Now().Add(answerLimit))); err != nil {
		return err
	}
	if _, err := io.Copy(io.Discard, s); !errors.Is(err, os.ErrDeadlineExceeded) { // some printers never close their side
		return err
	}
	return nil
}

// device is a USB or serial printer. It may also be a pipe or a file, which only takes bytes.
type device struct {
	*os.File
	isCharacterDevice bool
}

func openDevice(path string) (connection, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, explainOpening(path, err)
	}
	d := device{isCharacterDevice: info.Mode()&fs.ModeCharDevice != 0}
	access := os.O_WRONLY | os.O_APPEND
	if d.isCharacterDevice {
		access = os.O_RDWR
	}
	d.File, err = os.OpenFile(path, access|syscall.O_NONBLOCK|syscall.O_NOCTTY, 0)
	if err != nil {
		return nil, explainOpening(path, err)
	}
	if err := d.control(makeRaw); err != nil {
		_ = d.Close()
		return nil, explainOpening(path, err)
	}
	return d, nil
}

func explainOpening(path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENODEV), errors.Is(err, syscall.ENXIO):
		return fmt.Errorf("%s is not there; switch the printer on, and check its cable and printer.address", path)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s may not be opened; the daemon's user needs the group lp, or dialout for a serial port", path)
	case errors.Is(err, syscall.EBUSY):
		return fmt.Errorf("another program has %s open; stop it, or remove the printer from CUPS", path)
	}
	return fmt.Errorf("%w; check printer.address", err)
}

// makeRaw keeps a serial port from changing or echoing bytes. Its speed stays as it is.
func makeRaw(fd int) error {
	if !term.IsTerminal(fd) {
		return nil
	}
	_, err := term.MakeRaw(fd)
	return err
}

// control calls use with the file's descriptor, and leaves the file's deadlines working.
func (d device) control(use func(fd int) error) error {
	raw, err := d.SyscallConn()
	if err != nil {
		return err
	}
	var useErr error
	err = raw.Control(func(fd uintptr) { useErr = use(int(fd)) })
	return errors.Join(err, useErr)
}

func (d device) canAnswer() bool { return d.isCharacterDevice }

// flush waits until the device can be written to again. Linux's USB printer driver
// returns from a write before the transfer has ended, and a close cancels that transfer.
func (d device) flush(deadline time.Time) error {
	return d.control(func(fd int) error {
		for time.Now().Before(deadline) {
			ready, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLOUT}}, int(time.Until(deadline).Milliseconds())+1)
			if ready > 0 || (err != nil && !errors.Is(err, unix.EINTR)) {
				return err
			}
		}
		return os.ErrDeadlineExceeded
	})
}

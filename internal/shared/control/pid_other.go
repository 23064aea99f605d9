//go:build !linux

package control

import "errors"

// DaemonPID works only on Linux.
func DaemonPID(string) (int, error) { return 0, errors.ErrUnsupported }

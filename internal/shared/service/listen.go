package service

import (
	"errors"
	"fmt"
	"net"
	"syscall"

	"fancash-kiosk/internal/shared/settings"
)

// Listen opens an endpoint's address, without TLS. Its error names the remedy.
func Listen(endpoint settings.Endpoint) (net.Listener, error) {
	listener, err := net.Listen("tcp", endpoint.Listen)
	switch {
	case err == nil:
		return listener, nil
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("%w; stop what else uses that address, or change %s", err, endpoint.ListenSetting)
	case errors.Is(err, syscall.EACCES):
		return nil, fmt.Errorf("%w; give %s a port of 1024 or above", err, endpoint.ListenSetting)
	}
	return nil, fmt.Errorf("%w; %s must be an address that this machine has now", err, endpoint.ListenSetting)
}

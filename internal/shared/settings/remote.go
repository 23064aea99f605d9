package settings

import (
	"errors"
	"net"
	"strconv"
	"strings"

	"fancash-kiosk/internal/shared/certificate"
)

// TillURL is the address at which a till reaches the lane: remote_listen if that is set, and otherwise listen.
// Call it in a command. Under its systemd unit, the daemon may not list the machine's addresses.
func TillURL(c *Config) string {
	switch {
	case c.RemoteListen != "":
		return "https://" + certificate.OwnAddress(c.RemoteListen)
	case c.API.TLSCertFile != "":
		return "https://" + certificate.OwnAddress(c.Listen)
	}
	return "http://" + c.Listen
}

func remoteAddress(to *string) setter {
	return func(value string) error {
		if strings.EqualFold(value, "off") {
			*to = ""
			return nil
		}
		if err := address(to)(value); err != nil {
			return errors.New(`is not a host and a port; write ":8472" for every address of this machine, "192.0.2.7:8472" for one, or "off"`)
		}
		return nil
	}
}

// samePort reports whether two addresses name the same port. Port 0 means any free port, so it equals no other.
func samePort(first, second string) bool {
	portOf := func(address string) int {
		_, text, _ := net.SplitHostPort(address) // an address that is not set gives port 0
		port, _ := strconv.Atoi(text)
		return port
	}
	return portOf(first) != 0 && portOf(first) == portOf(second)
}

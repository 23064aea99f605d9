package settings

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
)

// Printer is the lane's ESC/POS receipt printer.
type Printer struct {
	Address string // a device's path, or tcp://HOST:PORT; empty if the lane has no printer
	Columns int    // the characters in a line
}

const (
	// defaultColumns fits every printer for 80 mm rolls.
	defaultColumns         = 42
	minColumns, maxColumns = 24, 80
	defaultPrinterPort     = "9100"
)

var errPrinterAddress = errors.New(`is not a printer; give a device's path like "/dev/usb/lp0", an address like "tcp://192.0.2.9:9100", or "off"`)

func printerAddress(dir string, to *string) setter {
	return func(value string) error {
		if !strings.Contains(value, "://") {
			if device(dir, to, map[string]string{"off": "", "false": ""})(value) != nil {
				return errPrinterAddress
			}
			return nil
		}
		u, err := url.Parse(strings.TrimSuffix(value, "/"))
		if err != nil || u.Hostname() == "" || !strings.EqualFold(u.String(), "tcp://"+u.Host) {
			return errPrinterAddress
		}
		port := cmp.Or(u.Port(), defaultPrinterPort)
		if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 {
			return errPrinterAddress
		}
		*to = "tcp://" + net.JoinHostPort(u.Hostname(), port)
		return nil
	}
}

func printerColumns(to *int) setter {
	return func(value string) (err error) {
		*to, err = strconv.Atoi(value)
		if err != nil || *to < minColumns || *to > maxColumns {
			return fmt.Errorf("is not a number of characters from %d to %d; a 58 mm roll has 32, and an 80 mm roll 42 or 48", minColumns, maxColumns)
		}
		return nil
	}
}

package settings

import (
	"errors"
	"net/url"
	"strings"

	"fancash-kiosk/redeem"
)

func webhookURL(to *redeem.Secret) setter {
	return func(value string) error {
		u, err := url.Parse(value)
		switch {
		case err != nil || u.Hostname() == "" || (u.Scheme != "https" && u.Scheme != "http") || strings.ContainsAny(value, " …"):
			return errors.New("is not an address that starts with https://; copy the whole of it from Slack, Teams or your own service")
		case u.Scheme == "http" && !isLoopback(u.Hostname()):
			return errors.New("is a secret, and would travel in the clear; use https:// (plain http is for loopback only)")
		}
		*to = redeem.Secret(value)
		return nil
	}
}

package tills

import (
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

const maxOriginLength = 255

var (
	defaultPorts = map[string]uint64{"http": 80, "https": 443}
	hostName     = regexp.MustCompile(`^[a-z0-9_-]+(\.[a-z0-9_-]+)*\.?$`)
)

// parseOrigin spells an origin as a browser does in its Origin header: in lower case,
// and without a default port or a final slash.
func parseOrigin(text string) (string, error) {
	refuse := func(cause string) (string, error) {
		return "", fmt.Errorf("--origin %s; give the start of the page's address, like https://till.example.com or http://localhost:3000", cause)
	}
	if len(text) > maxOriginLength {
		return refuse(fmt.Sprintf("is longer than %d characters", maxOriginLength))
	}
	address, err := url.Parse(strings.TrimSpace(text))
	switch {
	case err != nil || defaultPorts[address.Scheme] == 0 || address.Hostname() == "":
		return refuse("is not an http or https address")
	case address.User != nil || (address.Path != "" && address.Path != "/") || strings.ContainsAny(text, "?#"):
		return refuse("has more than a scheme, a host and a port")
	}
	host := strings.ToLower(address.Hostname())
	if ip, err := netip.ParseAddr(host); err == nil && ip.Is6() && ip.Zone() == "" {
		host = "[" + ip.String() + "]"
	} else if !hostName.MatchString(host) {
		return refuse("must name one host, without a wildcard, and in its xn-- form if it has letters beyond ASCII")
	}
	if address.Port() != "" {
		port, err := strconv.ParseUint(address.Port(), 10, 16)
		if err != nil || port == 0 {
			return refuse("has a port outside 1 to 65535")
		}
		if port != defaultPorts[address.Scheme] {
			host += ":" + strconv.FormatUint(port, 10)
		}
	}
	return address.Scheme + "://" + host, nil
}

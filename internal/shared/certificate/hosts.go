package certificate

import (
	"crypto/x509"
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"slices"
)

var hostName = regexp.MustCompile(`^[a-zA-Z0-9_.-]{1,253}$`)

// IsHost reports whether text is a name or an IP address.
func IsHost(text string) bool { return hostName.MatchString(text) || net.ParseIP(text) != nil }

// ownAddresses lists the IP addresses at which other machines may reach this one, IPv4 first.
func ownAddresses() (hosts []string, err error) {
	interfaces, err := net.Interfaces()
	if err != nil {
		return nil, err
	}
	var addresses []netip.Addr
	for _, device := range interfaces {
		all, err := device.Addrs()
		if err != nil {
			return nil, err
		}
		for _, address := range all {
			if prefix, err := netip.ParsePrefix(address.String()); err == nil && prefix.Addr().IsGlobalUnicast() && device.Flags&net.FlagRunning != 0 {
				addresses = append(addresses, prefix.Addr())
			}
		}
	}
	slices.SortStableFunc(addresses, func(a, b netip.Addr) int { return a.BitLen() - b.BitLen() })
	for _, address := range addresses {
		hosts = append(hosts, address.String())
	}
	return hosts, nil
}

// OwnHosts are this machine's addresses and names, the likeliest to be reached by others first.
func OwnHosts() []string {
	hosts, _ := ownAddresses() // on an error, only the names are returned
	if name, err := os.Hostname(); err == nil && IsHost(name) {
		hosts = append(hosts, name, name+".local")
	}
	return append(hosts, "localhost", "127.0.0.1", "::1")
}

// IsWildcard reports whether a server that listens on this host listens on every address of the machine.
func IsWildcard(listensOn string) bool {
	return listensOn == "" || net.ParseIP(listensOn).IsUnspecified()
}

// OwnHost returns the host at which others reach a server that listens on listensOn.
// For a wildcard, that is the first of [OwnHosts].
func OwnHost(listensOn string) string {
	if !IsWildcard(listensOn) {
		return listensOn
	}
	return OwnHosts()[0]
}

// CheckedOwnHost is [OwnHost] for a host that another machine will store. It fails if it
// cannot list this machine's addresses, since the machine's name may mean nothing to others.
func CheckedOwnHost(listensOn string) (string, error) {
	if _, err := ownAddresses(); err != nil && IsWildcard(listensOn) {
		return "", fmt.Errorf("list this machine's addresses: %w", err)
	}
	return OwnHost(listensOn), nil
}

// OwnAddress is [OwnHost] for an address with a port, such as ":8472". It keeps the port.
func OwnAddress(listen string) string {
	host, port, _ := net.SplitHostPort(listen) // loading the config has checked the address
	return net.JoinHostPort(OwnHost(host), port)
}

// HostsOf lists the names and addresses that a certificate is valid for.
func HostsOf(leaf *x509.Certificate) []string {
	hosts := slices.Clone(leaf.DNSNames)
	for _, ip := range leaf.IPAddresses {
		hosts = append(hosts, ip.String())
	}
	return hosts
}

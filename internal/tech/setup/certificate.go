package setup

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"time"
)

// Apple's devices refuse a certificate that is valid for more than 825 days.
const certificateLifetime = 820 * 24 * time.Hour

// NewCertificate makes a chain for the hosts, in PEM. A phone can be told to
// trust an authority, but not a single certificate. The authority's key is
// dropped here, so a phone that trusts it trusts this certificate and no other.
func NewCertificate(site string, hosts []string, now time.Time) (chain, key []byte, err error) {
	authorityKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	ownKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	from := now.Add(-24 * time.Hour) // for a phone whose clock is behind
	authority := &x509.Certificate{
		Subject:   pkix.Name{CommonName: fmt.Sprintf("FanCash hub %.30s, %s", site, now.Format("2006-01-02 15:04:05"))},
		NotBefore: from, NotAfter: from.Add(certificateLifetime),
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign,
	}
	own := &x509.Certificate{
		Subject: pkix.Name{CommonName: "FanCash hub"}, NotBefore: from, NotAfter: authority.NotAfter,
		BasicConstraintsValid: true, KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			own.IPAddresses = append(own.IPAddresses, ip)
		} else {
			own.DNSNames = append(own.DNSNames, host)
		}
	}
	authorityDER, err := x509.CreateCertificate(rand.Reader, authority, authority, authorityKey.Public(), authorityKey)
	if err != nil {
		return nil, nil, err
	}
	if authority, err = x509.ParseCertificate(authorityDER); err != nil { // now with its key's id
		return nil, nil, err
	}
	ownDER, err := x509.CreateCertificate(rand.Reader, own, authority, ownKey.Public(), authorityKey)
	if err != nil {
		return nil, nil, err
	}
	keyDER, err := x509.MarshalPKCS8PrivateKey(ownKey)
	encode := func(kind string, der []byte) []byte { return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}) }
	return append(encode("CERTIFICATE", ownDER), encode("CERTIFICATE", authorityDER)...), encode("PRIVATE KEY", keyDER), err
}

// Fingerprint is a certificate's SHA-256, as browsers show it.
func Fingerprint(der []byte) string { return fmt.Sprintf("% X", sha256.Sum256(der)) }

// CertificateAdvice is empty unless the certificate ends within 30 days.
func CertificateAdvice(certificate *x509.Certificate) string {
	if time.Until(certificate.NotAfter) > 30*24*time.Hour {
		return ""
	}
	return fmt.Sprintf("The certificate for browsers is valid only until %s. Lanes do not depend on it. "+
		"Run sudo fancash-hub setup --new-certificate, and restart the hub.", certificate.NotAfter.Format(time.DateOnly))
}

var hostName = regexp.MustCompile(`^[a-zA-Z0-9_.-]{1,253}$`)

// IsHost reports whether text is a name or an IP address.
func IsHost(text string) bool { return hostName.MatchString(text) || net.ParseIP(text) != nil }

// OwnHosts are this machine's addresses and names, the likeliest to be reached by others first.
func OwnHosts() (hosts []string) {
	var addresses []netip.Addr
	interfaces, _ := net.Interfaces() // without them the names remain
	for _, device := range interfaces {
		all, _ := device.Addrs()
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
	if name, err := os.Hostname(); err == nil && IsHost(name) {
		hosts = append(hosts, name, name+".local")
	}
	return append(hosts, "localhost", "127.0.0.1", "::1")
}

// OwnHost is how others reach a server that listens on a host, which may stand for all.
func OwnHost(listensOn string) string {
	if listensOn != "" && !net.ParseIP(listensOn).IsUnspecified() {
		return listensOn
	}
	return OwnHosts()[0]
}

// Package certificate makes the TLS certificate that tills and browsers see, and finds the names that it must hold.
package certificate

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"time"
)

// Apple's devices refuse a certificate that is valid for more than 825 days.
const certificateLifetime = 820 * 24 * time.Hour

// New makes a chain for the hosts, in PEM. A phone can be told to
// trust an authority, but not a single certificate. The authority's key is
// dropped here, so a phone that trusts it trusts this certificate and no other.
// The owner, such as "hub stadium", lets a person tell the authority from others that they have installed.
func New(owner string, hosts []string, now time.Time) (chain, key []byte, err error) {
	authorityKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	serverKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	from := now.Add(-24 * time.Hour) // for a phone whose clock is behind
	authority := &x509.Certificate{
		Subject:   pkix.Name{CommonName: fmt.Sprintf("FanCash %.35s, %s", owner, now.Format("2006-01-02 15:04:05"))},
		NotBefore: from, NotAfter: from.Add(certificateLifetime),
		IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign,
	}
	server := &x509.Certificate{
		Subject: pkix.Name{CommonName: fmt.Sprintf("FanCash %.35s", owner)}, NotBefore: from, NotAfter: authority.NotAfter,
		BasicConstraintsValid: true, KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			server.IPAddresses = append(server.IPAddresses, ip)
		} else {
			server.DNSNames = append(server.DNSNames, host)
		}
	}
	authorityDER, err := x509.CreateCertificate(rand.Reader, authority, authority, authorityKey.Public(), authorityKey)
	if err != nil {
		return nil, nil, err
	}
	authority, err = x509.ParseCertificate(authorityDER) // the parsed form has the key id that signing needs
	if err != nil {
		return nil, nil, err
	}
	serverDER, err := x509.CreateCertificate(rand.Reader, server, authority, serverKey.Public(), authorityKey)
	if err != nil {
		return nil, nil, err
	}
	keyDER, err := x509.MarshalPKCS8PrivateKey(serverKey)
	encode := func(kind string, der []byte) []byte { return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}) }
	return append(encode("CERTIFICATE", serverDER), encode("CERTIFICATE", authorityDER)...), encode("PRIVATE KEY", keyDER), err
}

// Authority is the last certificate of a chain, in DER. A till or a browser can install it as trusted.
func Authority(chain *tls.Certificate) []byte { return chain.Certificate[len(chain.Certificate)-1] }

// Fingerprint is a certificate's SHA-256, as browsers show it.
func Fingerprint(der []byte) string { return fmt.Sprintf("% X", sha256.Sum256(der)) }

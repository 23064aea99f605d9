package protocol

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"time"
)

// ServerName is the name that a lane asks for in the TLS handshake, so that one port can serve both
// lanes and browsers. It is never looked up in DNS.
const ServerName = "lanes.fancash.invalid"

// KeyHash identifies a public key. Each side pins the other's key and ignores the certificate's dates,
// since a lane's clock may be years off.
type KeyHash string

// HashOf returns the hash of a certificate's public key.
func HashOf(certificate *x509.Certificate) KeyHash {
	sum := sha256.Sum256(certificate.RawSubjectPublicKeyInfo)
	return KeyHash(base64.RawURLEncoding.EncodeToString(sum[:]))
}

// NewIdentity makes a private key and a self-signed certificate, as PEM.
func NewIdentity(name string) ([]byte, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: time.Unix(0, 0), NotAfter: time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC),
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	return append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})...), err
}

// ParseIdentity reads what [NewIdentity] made.
func ParseIdentity(text []byte) (tls.Certificate, error) { return tls.X509KeyPair(text, text) }

// ErrWrongHub says that the server does not have the pinned key.
var ErrWrongHub = errors.New("whoever answers there does not have the hub's key")

// LaneTLS is a lane's side of the handshake.
func LaneTLS(identity tls.Certificate, hub KeyHash) *tls.Config {
	return &tls.Config{
		MinVersion: tls.VersionTLS13, ServerName: ServerName, Certificates: []tls.Certificate{identity},
		InsecureSkipVerify: true, // skips names and dates only; VerifyConnection checks the key
		VerifyConnection: func(state tls.ConnectionState) error {
			if HashOf(state.PeerCertificates[0]) != hub {
				return ErrWrongHub
			}
			return nil
		},
	}
}

package settings

import "path/filepath"

// The files in which setup puts a certificate, beside the config.
const (
	hubCertFile    = "tls.crt"
	remoteCertFile = "remote.crt"
)

// Endpoint is an address that a daemon serves, with the files of its certificate.
type Endpoint struct {
	Listen, CertFile, KeyFile string // each is empty if the config has none
	// The config's keys for the three values above, for messages.
	ListenSetting, CertSetting, KeySetting string
}

// MainEndpoint is the address in listen. On a lane, it has a certificate only if the config names one.
func MainEndpoint(c *Config) Endpoint {
	return Endpoint{
		Listen: c.Listen, CertFile: c.API.TLSCertFile, KeyFile: c.API.TLSKeyFile,
		ListenSetting: "listen", CertSetting: "api.tls_cert_file", KeySetting: "api.tls_key_file",
	}
}

// RemoteEndpoint is the address in remote_listen. Without that setting, it has no certificate either.
func RemoteEndpoint(c *Config) Endpoint {
	remote := Endpoint{ListenSetting: "remote_listen", CertSetting: "api.remote_cert_file", KeySetting: "api.remote_key_file"}
	if c.RemoteListen != "" {
		remote.Listen, remote.CertFile, remote.KeyFile = c.RemoteListen, c.API.RemoteCertFile, c.API.RemoteKeyFile
	}
	return remote
}

// SetupEndpoint is the endpoint for which setup makes a certificate.
func SetupEndpoint(c *Config) Endpoint {
	if c.isHub {
		return MainEndpoint(c)
	}
	return RemoteEndpoint(c)
}

// HasSetupCertificate reports whether the endpoint's certificate is in the file that setup writes.
func HasSetupCertificate(c *Config, e Endpoint) bool {
	name := remoteCertFile
	if c.isHub {
		name = hubCertFile
	}
	return e == SetupEndpoint(c) && filepath.Base(e.CertFile) == name
}

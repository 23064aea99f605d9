package checkup

import (
	"crypto/tls"
	"net"
	"strings"
	"time"

	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
)

// checkCertificate checks a certificate's date, and that a certificate from setup names the address.
// A shop's own certificate may rightly have only a name in DNS, which the config does not know, so its names are only shown.
func (e *Exam) checkCertificate(endpoint settings.Endpoint, served *tls.Certificate) {
	if served == nil {
		return // there is no TLS at this address, or the secrets check has reported the cause
	}
	leaf := served.Leaf
	host, _, _ := net.SplitHostPort(certificate.OwnAddress(endpoint.Listen)) // loading the config has checked the address
	ending, endsSoon := warning.Certificate(e.Config, endpoint, leaf)
	switch {
	case endsSoon:
		e.ReportAs(warning.CertificateEnding, ending.Message)
	case settings.HasSetupCertificate(e.Config, endpoint) && leaf.VerifyHostname(host) != nil:
		e.Say("certificate", Warn, "it does not name %s, so tills and browsers refuse it there; run: sudo %s setup --new-certificate", host, e.Program)
	default:
		e.Say("certificate", OK, "valid until %s, for %s at %s; SHA-256 %s",
			leaf.NotAfter.Format(time.DateOnly), endpoint.ListenSetting, strings.Join(certificate.HostsOf(leaf), ", "), certificate.Fingerprint(leaf.Raw))
	}
}

package setup

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/settings"
)

// CertificateFlags are the flags that ask for a new certificate.
type CertificateFlags struct {
	Host           []string `help:"A name or address that the certificate must have, besides the machine's own." placeholder:"NAME"`
	NewCertificate bool     `help:"Replace the certificate. Tills and browsers must then trust its new authority."`
}

// CheckHosts lets setup refuse a wrong --host before it asks anything.
func (f CertificateFlags) CheckHosts() error {
	for _, host := range f.Host {
		if !certificate.IsHost(host) {
			return fmt.Errorf("--host: %.80q is not a name or an IP address, like shop.example; give it without a port", host)
		}
	}
	return nil
}

// AddCertificate adds a new certificate to the plan if the flags ask for one, or if the present
// one is not usable. It never replaces a certificate that the config names, because the shop supplied that.
func (p *Plan) AddCertificate(flags CertificateFlags, draft *settings.Draft) (err error) {
	endpoint := settings.SetupEndpoint(&p.Config)
	asked := flags.NewCertificate || len(flags.Host) > 0
	p.suppliedCertificate = draft.Get(endpoint.CertSetting)+draft.Get(endpoint.KeySetting) != ""
	switch {
	case asked && endpoint.Listen == "":
		return errors.New("nothing was written: setup makes a certificate only for remote_listen; add --remote-listen :8472")
	case asked && p.suppliedCertificate:
		return fmt.Errorf("nothing was written: the config names a certificate of your own; renew that, or remove %s and %s",
			endpoint.CertSetting, endpoint.KeySetting)
	case endpoint.Listen == "", p.suppliedCertificate:
		return nil
	}

	// The machine's own addresses are not required. One that comes and goes, such as
	// that of a VPN, must not replace an authority that tills already trust.
	required := slices.Clone(flags.Host)
	if listensOn, _, _ := net.SplitHostPort(endpoint.Listen); !certificate.IsWildcard(listensOn) {
		required = append(required, listensOn)
	}
	hosts := slices.Concat(required, certificate.OwnHosts())
	if old, err := tls.LoadX509KeyPair(endpoint.CertFile, endpoint.KeyFile); err == nil {
		if !flags.NewCertificate && isUsable(old.Leaf, required) {
			return nil
		}
		hosts = append(hosts, certificate.HostsOf(old.Leaf)...)
		p.replacesCertificate = true
	}
	slices.Sort(hosts)
	p.certificate, p.certificateKey, err = certificate.New(ownerOf(p.Config.Site), slices.Compact(hosts), time.Now())
	return err
}

// isUsable reports whether a certificate has not expired, and names every host.
func isUsable(leaf *x509.Certificate, hosts []string) bool {
	isMissing := func(host string) bool { return leaf.VerifyHostname(host) != nil }
	return time.Now().Before(leaf.NotAfter) && !slices.ContainsFunc(hosts, isMissing)
}

func ownerOf(site settings.Site) string {
	if site.Lane == "" {
		return "hub " + site.ID
	}
	return "lane " + site.Lane + " " + site.ID
}

// PrintTrustHelp says how a till or a browser comes to trust the certificate that setup has made. Call it after [Plan.Write].
func (p Plan) PrintTrustHelp(w io.Writer) {
	endpoint := settings.SetupEndpoint(&p.Config)
	served, err := tls.LoadX509KeyPair(endpoint.CertFile, endpoint.KeyFile)
	if err != nil || p.suppliedCertificate {
		return
	}
	fmt.Fprintf(w, "A browser warns at first. Go on if the certificate that it shows has this SHA-256:\n\n  %s\n\n"+
		"For a till to connect, and to end a browser's warning, install https://%s/authority.crt there. That file's certificate has this SHA-256:\n\n  %s\n",
		certificate.Fingerprint(served.Leaf.Raw), certificate.OwnAddress(endpoint.Listen), certificate.Fingerprint(certificate.Authority(&served)))
	if p.replacesCertificate {
		fmt.Fprintln(w, "\nThe authority is new. After the restart, whatever trusts only the old one cannot connect.")
	}
}

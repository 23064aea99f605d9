package daemon

import (
	"crypto/tls"
	"net"

	"fancash-kiosk/internal/shared/control"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
)

// listen opens the addresses in the config, and the control socket.
func (d *Daemon) listen() (err error) {
	d.network, err = service.Listen(settings.MainEndpoint(d.Config()))
	if err != nil {
		return err
	}
	d.URL = "http://" + d.network.Addr().String()
	if d.ListenCertificate != nil {
		d.URL = "https://" + d.network.Addr().String()
		d.network = withTLS(d.network, d.ListenCertificate)
	}
	if d.Config().RemoteListen != "" {
		remote, err := service.Listen(settings.RemoteEndpoint(d.Config()))
		if err != nil {
			return err
		}
		d.remote = withTLS(remote, d.RemoteCertificate)
	}
	d.control, err = control.Listen(d.Config().StateDir)
	return err
}

// withTLS serves only TLS. To a client that sends plain HTTP, net/http answers 400 and says that the server speaks HTTPS.
func withTLS(listener net.Listener, certificate *tls.Certificate) net.Listener {
	return tls.NewListener(listener, &tls.Config{Certificates: []tls.Certificate{*certificate}, MinVersion: tls.VersionTLS12})
}

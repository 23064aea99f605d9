package service

import (
	"crypto/tls"
	"encoding/pem"
	"net/http"

	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/web/rest"
)

// Authority serves the authority of a certificate at /authority.crt, in PEM. The
// authority is no secret: every client is sent it in the TLS handshake.
func Authority(served *tls.Certificate) rest.Route {
	authority := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Authority(served)})
	return rest.Get("/authority.crt", func(w http.ResponseWriter, _ *http.Request) error {
		w.Header().Set("Content-Type", "application/x-x509-ca-cert")
		_, _ = w.Write(authority) // fails only if the client has disconnected
		return nil
	})
}

package rest

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/x509"
	"mime"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"fancash-kiosk/internal/core/sale"
)

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// GuardBrowser keeps a page of another site, open in the same browser, from reading
// or changing anything, apart from what [Mux.AllowOrigins] allows. The certificate is nil without TLS.
func (m *Mux) GuardBrowser(certificate *x509.Certificate) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentSecurityPolicy)
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		shared := m.shareWithOrigin(header, r)
		switch {
		case shared && isPreflight(r): // before the next case, so that the page can read that refusal too
			answerPreflight(w, r)
		case !isOurHost(r.Host, certificate) && !slices.Contains(m.anyHostPaths, r.URL.Path):
			m.writeProblem(w, sale.Saying(sale.ReasonForbidden,
				"The Host header does not name this %s. Use its IP address, localhost, or a name in its TLS certificate.", m.program.Noun()))
		case !shared && m.isSharedRoute(r) && OtherOrigin(r) != "":
			m.writeProblem(w, sale.Saying(sale.ReasonForbidden,
				"A page of another site may not use this %s, unless a till has its origin. Add one with: %s till add NAME --origin %.255s",
				m.program.Noun(), m.program, OtherOrigin(r)))
		case !shared && isFromAnotherSite(r):
			m.writeProblem(w, sale.Saying(sale.ReasonForbidden, "A page of another site may not use this %s.", m.program.Noun()))
		default:
			m.ServeHTTP(w, r)
		}
	})
}

// AllowAnyHost serves these paths under any host name, such as one that only a monitor
// uses. They must show nothing that another site's page may not read.
func (m *Mux) AllowAnyHost(paths ...string) { m.anyHostPaths = append(m.anyHostPaths, paths...) }

// isOurHost defeats DNS rebinding, which needs a name that the other site controls.
func isOurHost(hostport string, certificate *x509.Certificate) bool {
	host := strings.ToLower((&url.URL{Host: hostport}).Hostname())
	if _, err := netip.ParseAddr(host); err == nil || host == "localhost" {
		return true
	}
	return certificate != nil && certificate.VerifyHostname(host) == nil
}

// isFromAnotherSite reports whether another site's page made the request. A link
// that only opens one of the screens does not count.
func isFromAnotherSite(r *http.Request) bool {
	if OtherOrigin(r) != "" {
		return true
	}
	opensScreen := r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Dest") == "document" && slices.Contains([]string{"/", "/manager", "/customer"}, r.URL.Path)
	site := r.Header.Get("Sec-Fetch-Site")
	return site != "" && site != "same-origin" && site != "none" && !opensScreen
}

// BearerToken returns the token in the Authorization header, if there is one.
func BearerToken(r *http.Request) sale.Secret {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return sale.Secret(strings.TrimSpace(token))
}

// HasToken reports whether a request carries that bearer token. An empty secret matches no request.
func HasToken(r *http.Request, secret sale.Secret) bool {
	given, wanted := sha256.Sum256([]byte(BearerToken(r))), sha256.Sum256([]byte(secret))
	return secret != "" && subtle.ConstantTimeCompare(given[:], wanted[:]) == 1
}

// TokenOnly admits a request that carries the bearer token.
func TokenOnly(secret sale.Secret) Guard {
	return func(next Handler) Handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			if !HasToken(r, secret) {
				w.Header().Set("WWW-Authenticate", "Bearer")
				return sale.Saying(sale.ReasonUnauthorized, `Send the token in api.token_file as "Authorization: Bearer <token>".`)
			}
			return next(w, r)
		}
	}
}

// ScreenOnly admits a browser by its network address, since a screen has no token.
// A change must also come as JSON, which no other site's form can send.
func (m *Mux) ScreenOnly(networks []netip.Prefix) Guard {
	return func(next Handler) Handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			if !isWithin(networks, r.RemoteAddr) {
				return sale.Saying(sale.ReasonForbidden,
					"The screens open only on the %s itself and from api.screen_networks. To use them from here, add this address to that.", m.program.Noun())
			}
			contentType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
			if r.Method != http.MethodGet && r.Method != http.MethodHead && contentType != "application/json" {
				return sale.Saying(sale.ReasonForbidden, `This route is for the screens, which send "Content-Type: application/json".`)
			}
			return next(w, r)
		}
	}
}

func isWithin(networks []netip.Prefix, remoteAddr string) bool {
	peer, err := netip.ParseAddrPort(remoteAddr)
	if err != nil {
		return false
	}
	addr := peer.Addr().Unmap().WithZone("")
	return addr.IsLoopback() || slices.ContainsFunc(networks, func(network netip.Prefix) bool { return network.Contains(addr) })
}

package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guardBrowser keeps another site, open in the same browser, from reading or acting.
func (s *Server) guardBrowser(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentSecurityPolicy)
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		switch {
		case !s.isOurHost(r.Host):
			s.writeProblem(w, problem(http.StatusForbidden, codeForbidden,
				"The Host header does not name this kiosk. Use its IP address, localhost, or a name in its TLS certificate."))
		case isFromAnotherSite(r):
			s.writeProblem(w, problem(http.StatusForbidden, codeForbidden, "A page of another site may not use this kiosk."))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// isOurHost defeats DNS rebinding, which needs a name that the other site controls.
func (s *Server) isOurHost(hostport string) bool {
	host := strings.ToLower((&url.URL{Host: hostport}).Hostname())
	if _, err := netip.ParseAddr(host); err == nil || host == "localhost" {
		return true
	}
	return s.Certificate != nil && s.Certificate.VerifyHostname(host) == nil
}

// isFromAnotherSite lets through only a link that opens one of the two screens.
func isFromAnotherSite(r *http.Request) bool {
	scheme := "http://"
	if r.TLS != nil {
		scheme = "https://"
	}
	if origin := r.Header.Get("Origin"); origin != "" && !strings.EqualFold(origin, scheme+r.Host) {
		return true
	}
	opensScreen := r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Dest") == "document" && (r.URL.Path == "/" || r.URL.Path == "/manager")
	site := r.Header.Get("Sec-Fetch-Site")
	return site != "" && site != "same-origin" && site != "none" && !opensScreen
}

func (s *Server) tillOnly(next handler) handler {
	wanted := sha256.Sum256([]byte(s.TillToken))
	return func(w http.ResponseWriter, r *http.Request) error {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		given := sha256.Sum256([]byte(strings.TrimSpace(token)))
		if s.TillToken == "" || !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare(given[:], wanted[:]) != 1 {
			w.Header().Set("WWW-Authenticate", "Bearer")
			return problem(http.StatusUnauthorized, codeUnauthorized, `Send the token in api.token_file as "Authorization: Bearer <token>".`)
		}
		return next(w, r)
	}
}

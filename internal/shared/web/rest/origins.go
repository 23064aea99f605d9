package rest

import (
	"net/http"
	"slices"
	"strings"
)

// AllowOrigins lets pages of other sites call the routes under some prefixes, such as "/v1/", if allowed
// accepts their origin. The guard of those routes must still check that the request's token belongs
// to that origin; see [OtherOrigin]. Call it before the mux serves.
func (m *Mux) AllowOrigins(allowed func(origin string) bool, prefixes ...string) {
	m.sharedPrefixes, m.originAllowed = prefixes, allowed
}

// OtherOrigin returns the origin of the page that made a request, unless that is one of our own pages.
func OtherOrigin(r *http.Request) string {
	scheme := "http://"
	if r.TLS != nil {
		scheme = "https://"
	}
	if origin := r.Header.Get("Origin"); !strings.EqualFold(origin, scheme+r.Host) {
		return origin
	}
	return ""
}

// isSharedRoute goes by the escaped path, as the routes do.
func (m *Mux) isSharedRoute(r *http.Request) bool {
	return slices.ContainsFunc(m.sharedPrefixes, func(prefix string) bool { return strings.HasPrefix(r.URL.EscapedPath(), prefix) })
}

// shareWithOrigin sets the headers that let an allowed page read the reply, also if the
// reply is a refusal. It reports whether the request comes from such a page.
func (m *Mux) shareWithOrigin(header http.Header, r *http.Request) (shared bool) {
	if !m.isSharedRoute(r) {
		return false
	}
	header.Add("Vary", "Origin")
	origin := OtherOrigin(r)
	if origin == "" || !m.originAllowed(origin) {
		return false
	}
	header.Set("Access-Control-Allow-Origin", origin)
	header.Set("Access-Control-Expose-Headers", "Idempotent-Replayed, Location, Content-Disposition")
	return true
}

func isPreflight(r *http.Request) bool {
	return r.Method == http.MethodOptions && r.Header.Get("Access-Control-Request-Method") != ""
}

// answerPreflight lets the browser keep its answer for two hours, which saves most sales a round
// trip. That delays no change, since the origin of each request is checked again.
func answerPreflight(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Add("Vary", "Access-Control-Request-Headers, Access-Control-Request-Private-Network")
	header.Set("Access-Control-Allow-Methods", "GET, POST, DELETE")
	// A till's libraries may add headers of their own, such as those for tracing.
	header.Set("Access-Control-Allow-Headers", strings.TrimSuffix("Authorization, Content-Type, Idempotency-Key, "+r.Header.Get("Access-Control-Request-Headers"), ", "))
	header.Set("Access-Control-Max-Age", "7200")
	if r.Header.Get("Access-Control-Request-Private-Network") == "true" {
		header.Set("Access-Control-Allow-Private-Network", "true")
	}
	w.WriteHeader(http.StatusNoContent)
}

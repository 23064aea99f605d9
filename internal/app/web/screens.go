package web

import (
	"embed"
	"mime"
	"net/http"
	"net/netip"
	"path"
	"slices"
)

//go:embed assets
var assets embed.FS

// assetTypes does not rely on the machine's MIME table: a browser refuses a
// module of the wrong type.
var assetTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// mountScreens adds the cashier's and the manager's pages.
func (s *Server) mountScreens(mux *http.ServeMux) {
	s.mount(mux, "", s.screenOnly,
		route{http.MethodGet, "/{$}", page("cashier/index.html")},
		route{http.MethodGet, "/manager", page("manager/index.html")},
		route{http.MethodGet, "/assets/{name...}", func(w http.ResponseWriter, r *http.Request) error {
			return serveAsset(w, r.PathValue("name"))
		}})
	s.mount(mux, "/cashier", s.screenOnly, s.cashierRoutes()...)
	s.mountManager(mux)
	if s.Demo != nil {
		s.mount(mux, "/demo", s.screenOnly, s.demoRoutes()...)
	}
}

func page(name string) handler {
	return func(w http.ResponseWriter, _ *http.Request) error { return serveAsset(w, name) }
}

func serveAsset(w http.ResponseWriter, name string) error {
	content, err := assets.ReadFile("assets/" + name)
	contentType, served := assetTypes[path.Ext(name)]
	if err != nil || !served {
		return problem(http.StatusNotFound, codeNoSuchRoute, "The screens have no such file. Reload the page.")
	}
	w.Header().Set("Content-Type", contentType)
	_, _ = w.Write(content) // the client has gone
	return nil
}

// screenOnly admits a browser by where it is, since a screen holds no token.
// A change must also come as JSON, which no other site's form can send.
func (s *Server) screenOnly(next handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if !s.mayShowScreens(r.RemoteAddr) {
			return problem(http.StatusForbidden, codeForbidden,
				"The screens open only on the kiosk itself. To use them from here, add this address to api.screen_networks.")
		}
		contentType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
		if r.Method != http.MethodGet && r.Method != http.MethodHead && contentType != "application/json" {
			return problem(http.StatusForbidden, codeForbidden, `This route is for the screens, which send "Content-Type: application/json".`)
		}
		return next(w, r)
	}
}

func (s *Server) mayShowScreens(remoteAddr string) bool {
	peer, err := netip.ParseAddrPort(remoteAddr)
	if err != nil {
		return false
	}
	addr := peer.Addr().Unmap().WithZone("")
	return addr.IsLoopback() || slices.ContainsFunc(s.Config.API.ScreenNetworks, func(network netip.Prefix) bool { return network.Contains(addr) })
}

func noContent(w http.ResponseWriter) error {
	w.WriteHeader(http.StatusNoContent)
	return nil
}

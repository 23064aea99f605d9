package assets

import (
	"embed"
	"net/http"
	"path"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/rest"
)

// files leaves out the .d.ts files, which only the type checker reads.
//
//go:embed icon.svg */*.html */*.css */*.js
var files embed.FS

// assetTypes replaces the machine's MIME table, which may be wrong. A browser
// refuses a module that is served with the wrong type.
var assetTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Files is the route from which the pages load their scripts, styles and pictures.
func Files() rest.Route {
	return rest.Get("/assets/{name...}", func(w http.ResponseWriter, r *http.Request) error {
		switch name := r.PathValue("name"); name {
		case receiptCodeFile:
			return serveReceiptCode(w, r)
		case cataloguesFile:
			return serveCatalogues(w)
		default:
			return serveAsset(w, name)
		}
	})
}

// Page serves one file.
func Page(name string) rest.Handler {
	return func(w http.ResponseWriter, _ *http.Request) error { return serveAsset(w, name) }
}

func serveAsset(w http.ResponseWriter, name string) error {
	content, err := files.ReadFile(name)
	contentType, served := assetTypes[path.Ext(name)]
	if err != nil || !served {
		return sale.Saying(sale.ReasonNoSuchRoute, "The screens have no such file. Reload the page.")
	}
	w.Header().Set("Content-Type", contentType)
	_, _ = w.Write(content) // the client has gone
	return nil
}

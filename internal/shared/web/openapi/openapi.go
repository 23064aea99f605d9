// Package openapi has a lane's OpenAPI file, to which a hub's refers for the routes that they share.
package openapi

import (
	"io"
	"net/http"

	"fancash-kiosk/internal/shared/web/rest"

	_ "embed"
)

// Lane is that file.
//
//go:embed openapi.yaml
var Lane string

// Serve answers with an OpenAPI file.
func Serve(text string) rest.Handler {
	return func(w http.ResponseWriter, _ *http.Request) error {
		w.Header().Set("Content-Type", "application/yaml")
		_, _ = io.WriteString(w, text) // the client has gone
		return nil
	}
}

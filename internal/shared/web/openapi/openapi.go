// Package openapi has a lane's OpenAPI file. The hub's file refers to it for the routes that both programs serve.
package openapi

import (
	"io"
	"net/http"

	"fancash-kiosk/internal/shared/web/rest"

	_ "embed"
)

// Lane is the text of the lane's OpenAPI file.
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

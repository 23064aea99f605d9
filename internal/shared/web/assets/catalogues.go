package assets

import (
	"encoding/json"
	"fmt"
	"net/http"

	"fancash-kiosk/internal/shared/language"
)

// cataloguesFile is a module with the texts of every language. shared/catalogues.d.ts describes it.
const cataloguesFile = "shared/catalogues.js"

func serveCatalogues(w http.ResponseWriter) error {
	all, err := json.Marshal(language.Catalogues())
	if err != nil {
		return fmt.Errorf("encode the catalogues: %w", err)
	}
	w.Header().Set("Content-Type", assetTypes[".js"])
	fmt.Fprintf(w, "export const catalogues = %s;\n", all)
	return nil
}

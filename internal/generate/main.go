// Command generate rewrites the files that come from the declared reasons,
// warnings and history steps. Run it from the module's root, with "make generate".
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
)

// An output is a generated file, or the generated region of a file that is otherwise written by hand.
type output struct {
	path     string // from the module's root
	generate func() string
	isRegion bool
}

var outputs = []output{
	{path: "internal/shared/web/openapi/openapi.yaml", generate: laneSchemas, isRegion: true},
	{path: "internal/hub/server/openapi.yaml", generate: hubSchemas, isRegion: true},
	{path: "internal/shared/language/en.toml", generate: declaredTexts, isRegion: true},
	{path: "docs/codes.md", generate: manualTables, isRegion: true},
	{path: "internal/shared/web/assets/shared/declared.js", generate: screenTables},
	{path: "internal/shared/web/assets/shared/codes.d.ts", generate: screenTypes},
}

func main() {
	for _, out := range outputs {
		if err := out.write("."); err != nil {
			fmt.Fprintln(os.Stderr, "generate:", err)
			os.Exit(1)
		}
	}
}

func (o output) write(root string) error {
	content, err := o.content(root)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(root, o.path), []byte(content), 0o644)
}

// region matches the lines between the two markers.
var region = regexp.MustCompile(`BEGIN generated.*\n((?:.*\n)*?).*END generated`)

// content is what the whole file should contain.
func (o output) content(root string) (string, error) {
	if !o.isRegion {
		return o.generate(), nil
	}
	present, err := os.ReadFile(filepath.Join(root, o.path))
	if err != nil {
		return "", fmt.Errorf("%w; run make generate in the module's root", err)
	}
	match := region.FindSubmatchIndex(present)
	if match == nil {
		return "", fmt.Errorf(`%s lacks the line "BEGIN generated" or "END generated"; restore both`, o.path)
	}
	start, end := match[2], match[3]
	return string(present[:start]) + o.generate() + string(present[end:]), nil
}

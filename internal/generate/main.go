// Command generate rewrites the files that come from the declared reasons, warnings,
// history steps, settings, commands and metrics. Run it from the module's root, with "make generate".
package main

import (
	"fmt"
	"os"
	"regexp"
)

// An output is a generated file, or the generated region of a file that is otherwise written by hand.
type output struct {
	path     string // from the module's root
	generate func() (string, error)
	isRegion bool
}

var outputs = []output{
	{path: "internal/shared/web/openapi/openapi.yaml", generate: always(laneSchemas), isRegion: true},
	{path: "internal/hub/server/openapi.yaml", generate: always(hubSchemas), isRegion: true},
	{path: "internal/shared/language/en.toml", generate: always(declaredTexts), isRegion: true},
	{path: "docs/codes.md", generate: always(codeLists), isRegion: true},
	{path: "docs/config.md", generate: always(settingsTables), isRegion: true},
	{path: "docs/commands.md", generate: commandLists, isRegion: true},
	{path: "docs/metrics.md", generate: metricsLists, isRegion: true},
	{path: "internal/shared/web/assets/shared/declared.js", generate: always(screenTables)},
	{path: "internal/shared/web/assets/shared/codes.d.ts", generate: always(screenTypes)},
}

// always adapts a generator that cannot fail.
func always(generate func() string) func() (string, error) {
	return func() (string, error) { return generate(), nil }
}

func main() {
	for _, out := range outputs {
		if err := out.write(); err != nil {
			fmt.Fprintln(os.Stderr, "generate:", err)
			os.Exit(1)
		}
	}
}

func (o output) write() error {
	content, err := o.content()
	if err != nil {
		return err
	}
	return os.WriteFile(o.path, []byte(content), 0o644)
}

// region matches the lines between the two markers.
var region = regexp.MustCompile(`BEGIN generated.*\n((?:.*\n)*?).*END generated`)

// content is what the whole file should contain.
func (o output) content() (string, error) {
	generated, err := o.generate()
	if err != nil || !o.isRegion {
		return generated, err
	}
	present, err := os.ReadFile(o.path)
	if err != nil {
		return "", fmt.Errorf("%w; run make generate in the module's root", err)
	}
	match := region.FindSubmatchIndex(present)
	if match == nil {
		return "", fmt.Errorf(`%s lacks the line "BEGIN generated" or "END generated"; restore both`, o.path)
	}
	start, end := match[2], match[3]
	return string(present[:start]) + generated + string(present[end:]), nil
}

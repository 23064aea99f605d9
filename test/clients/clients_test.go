// Package clients generates clients from the OpenAPI files that the built programs serve, and
// runs the small tills in testdata with them. "make client-tools" and "npm ci" fetch the tools.
package clients

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		fmt.Println("SKIPPED: the generated clients' tests are long; run make test-long")
		return
	}
	kt.Main(m)
}

func TestAGoClientFromOapiCodegenSellsRecoversRefundsAndFollows(t *testing.T) {
	t.Parallel()
	generator := findTool(t, ".cache/oapi-codegen", "make client-tools")
	v := startVenue(t, "gotill")
	for _, name := range []string{"lane", "hub"} {
		kt.Must(t, os.Mkdir(filepath.Join(v.project, name), 0o700))
		v.run(generator, "-generate", "types,client", "-package", name, "-o", name+"/client.go", name+".yaml")
	}
	v.run("go", "run", "-trimpath", ".") // -trimpath lets the build cache serve another folder
	v.expectLedger()
}

func TestATypeScriptClientFromOpenapiTypescriptSellsRecoversRefundsAndFollows(t *testing.T) {
	t.Parallel()
	modules := filepath.Dir(findTool(t, "node_modules/openapi-fetch", "npm ci"))
	if _, err := exec.LookPath("node"); err != nil {
		kt.SkipForMissingTool(t, fmt.Errorf("%w; install Node.js", err))
	}
	v := startVenue(t, "tstill")
	kt.Must(t, os.Symlink(modules, filepath.Join(v.project, "node_modules")))
	for _, name := range []string{"lane", "hub"} {
		v.run("node", "node_modules/.bin/openapi-typescript", name+".yaml", "-o", name+".d.ts")
	}
	v.run("node", "node_modules/typescript-7/bin/tsc", "--project", ".")
	v.run("node", "till.mjs") // which tsc has written
	v.expectLedger()
}

// findTool returns the full path of a file that is named from the module's root.
func findTool(t *testing.T, name, remedy string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("../..", name))
	kt.Must(t, err)
	if _, err := os.Stat(path); err != nil {
		kt.SkipForMissingTool(t, fmt.Errorf("%w; run %s", err, remedy))
	}
	return path
}

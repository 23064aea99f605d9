// Package layout checks which folders may import which, as docs/architecture.md describes.
package layout

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const (
	moduleRoot = "../.."
	module     = "fancash-kiosk/"
)

var (
	rules    = []string{"internal/base", "internal/core"}
	bothUse  = append(slices.Clone(rules), "redeem", "internal/shared")
	kioskUse = append(slices.Clone(bothUse), "scanner", "internal/kiosk")
	hubUse   = append(slices.Clone(bothUse), "internal/hub")
	allUse   = append(slices.Clone(kioskUse), "internal/hub", "config", "store", "internal/standin", "internal/testkit")
)

// mayImport gives, for each top folder, the folders that its packages may import.
var mayImport = map[string][]string{
	"internal/base":     {"internal/base"},
	"internal/core":     rules,
	"redeem":            append(slices.Clone(rules), "redeem"),
	"scanner":           {"internal/base", "scanner"},
	"internal/shared":   bothUse,
	"internal/kiosk":    kioskUse,
	"internal/hub":      hubUse,
	"config":            bothUse,
	"store":             kioskUse,
	"internal/standin":  append(slices.Clone(kioskUse), "internal/standin"),
	"cmd/fancash-kiosk": append(slices.Clone(kioskUse), "config", "internal/standin"),
	"cmd/fancash-hub":   append(slices.Clone(hubUse), "internal/standin"),
	"internal/generate": allUse,
	"internal/testkit":  allUse,
	"test":              allUse,
}

// sourceFile is a Go file that is no test. Tests may import any package.
type sourceFile struct {
	*ast.File
	path string // from the module's root
}

func (f sourceFile) imports() (paths []string) {
	for _, spec := range f.Imports {
		paths = append(paths, strings.Trim(spec.Path.Value, `"`))
	}
	return paths
}

// sourceFiles walks the folders, so that no package can be left out of a check.
func sourceFiles(t *testing.T) (files []sourceFile) {
	err := filepath.WalkDir(moduleRoot, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", ".cache", "node_modules", "testdata"}, entry.Name()):
			return filepath.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		files = append(files, sourceFile{file, strings.TrimPrefix(name, moduleRoot+"/")})
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("found %d files: %v", len(files), err)
	}
	return files
}

// topFolder is the key of mayImport that holds a file or a package, or "".
func topFolder(name string) string {
	for ; name != "."; name = path.Dir(name) {
		if mayImport[name] != nil {
			return name
		}
	}
	return ""
}

func TestNoImportRunsUpward(t *testing.T) {
	for _, file := range sourceFiles(t) {
		allowed := mayImport[topFolder(file.path)]
		if allowed == nil {
			t.Errorf("%s is in no known folder. Move it, or add its folder to mayImport and to docs/architecture.md.", file.path)
		}
		for _, imported := range file.imports() {
			if ours, isOurs := strings.CutPrefix(imported, module); isOurs && !slices.Contains(allowed, topFolder(ours)) {
				t.Errorf("%s imports %s", file.path, imported)
			}
		}
	}
}

func TestALaneLinksNoSQLEngine(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", module+"cmd/fancash-kiosk").Output()
	if err != nil || !strings.Contains(string(out), module+"internal/kiosk/hubclient") {
		t.Fatalf("go list does not name the hub's client: %v", err)
	}
	// The standard library's database/sql comes with Prometheus' collectors, and has no engine.
	if found := regexp.MustCompile(`(?m)^(modernc.org/.*|github.com/(jackc|pressly)/.*|fancash-kiosk/internal/hub/.*)$`).FindAll(out, 5); found != nil {
		t.Fatalf("a lane links %s", found)
	}
}

func TestWhatServesBothProgramsBooksKnowsNoLane(t *testing.T) {
	const shared = module + "internal/shared/"
	out, err := exec.Command("go", "list", "-deps", shared+"web/booksapi", shared+"web/manager", shared+"managercmd").Output()
	if err != nil || !strings.Contains(string(out), shared+"books") {
		t.Fatal(err, string(out))
	}
	for imported := range strings.FieldsSeq(string(out)) {
		if imported == module+"redeem" || imported == "go.etcd.io/bbolt" {
			t.Errorf("they import %s", imported)
		}
	}
}

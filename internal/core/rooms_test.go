// Package core holds only this test. Its folders are the parts of a sale.
package core

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// rooms says which of the others each may import, as docs/architecture.md does.
var rooms = map[string]struct {
	pure bool
	may  []string
}{
	"sale":     {true, nil},
	"defaults": {true, nil},
	"code":     {true, []string{"sale"}},
	"lane":     {true, []string{"code", "sale"}},
	"pace":     {false, nil},
	"link":     {false, []string{"code", "pace", "sale"}},
	"offline":  {false, []string{"code", "link", "sale"}},
	"share":    {false, []string{"offline", "pace", "sale", "settler"}},
	"settler":  {false, []string{"link", "pace", "sale"}},
}

var (
	pureImports = []string{
		"cmp", "crypto/sha256", "encoding/hex", "encoding/json", "errors", "fmt", "io", "maps", "regexp", "slices", "strconv", "strings",
		"time", "unicode", "unicode/utf8", "github.com/google/uuid",
	}
	// pureNames are all that may be used of the two imports that can also reach a clock or dice.
	pureNames = map[string][]string{
		"time": {"Time", "Duration", "Millisecond", "Second", "Minute", "Hour", "RFC3339Nano"},
		"uuid": {"NewSHA1", "NameSpaceURL"},
	}
)

func TestEachRoomTouchesOnlyWhatItMay(t *testing.T) {
	for name, room := range rooms {
		paths, _ := filepath.Glob(name + "/*.go") // the pattern is sound
		if paths = slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }); len(paths) == 0 {
			t.Errorf("there is no %s", name)
		}
		for _, path := range paths {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			for _, spec := range file.Imports {
				imported := strings.Trim(spec.Path.Value, `"`)
				allowed := slices.Contains(pureImports, imported) || (!room.pure && !strings.HasPrefix(imported, "net"))
				if strings.HasPrefix(imported, "fancash-kiosk/") {
					allowed = slices.Contains(room.may, strings.TrimPrefix(imported, "fancash-kiosk/internal/core/"))
				}
				if !allowed {
					t.Errorf("%s imports %s", path, imported)
				}
			}
			for node := range ast.Preorder(file) {
				if what := impurity(node); room.pure && what != "" {
					t.Errorf("%s uses %s", path, what)
				}
			}
		}
	}
}

func impurity(node ast.Node) string {
	switch node := node.(type) {
	case *ast.GoStmt, *ast.ChanType, *ast.SelectStmt:
		return "a goroutine or a channel"
	case *ast.SelectorExpr:
		if pkg, ok := node.X.(*ast.Ident); ok && pureNames[pkg.Name] != nil && !slices.Contains(pureNames[pkg.Name], node.Sel.Name) {
			return pkg.Name + "." + node.Sel.Name
		}
	}
	return ""
}

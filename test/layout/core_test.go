package layout

import (
	"go/ast"
	"path"
	"slices"
	"strings"
	"testing"
)

// corePackages has a row for each package in internal/core.
var corePackages = map[string]struct {
	pure bool     // it reaches no lock, timer or socket
	may  []string // the other core packages that it may import
}{
	"sale":    {true, nil},
	"code":    {true, []string{"sale"}},
	"daybook": {false, []string{"sale"}},
	"merge":   {true, []string{"sale"}},
	"lane":    {true, []string{"code", "sale"}},
	"link":    {false, []string{"code", "sale"}},
	"offline": {false, []string{"code", "link", "sale"}},
	"settler": {false, []string{"link", "sale"}},
	"joined":  {false, []string{"offline", "sale", "settler"}},
}

var (
	pureImports = []string{
		"bytes", "cmp", "crypto/sha256", "encoding/hex", "encoding/json", "errors", "fmt", "io", "maps", "regexp", "slices",
		"strconv", "strings", "time", "unicode", "unicode/utf8", "github.com/google/uuid",
	}
	// pureNames are all that may be used of the two imports that can also read a clock or make random numbers.
	pureNames = map[string][]string{
		"time": {"Time", "Duration", "Millisecond", "Second", "Minute", "Hour", "RFC3339Nano"},
		"uuid": {"NewSHA1", "NameSpaceURL"},
	}
)

func TestEachCorePackageTouchesOnlyWhatItMay(t *testing.T) {
	for _, file := range sourceFiles(t) {
		name, isCore := strings.CutPrefix(path.Dir(file.path), "internal/core/")
		if !isCore {
			continue
		}
		rule, listed := corePackages[name]
		if !listed {
			t.Errorf("add %s to corePackages and to docs/architecture.md", name)
		}
		for _, imported := range file.imports() {
			allowed := slices.Contains(pureImports, imported) || (!rule.pure && !strings.HasPrefix(imported, "net"))
			if strings.HasPrefix(imported, module) {
				allowed = slices.Contains(rule.may, strings.TrimPrefix(imported, module+"internal/core/")) ||
					(!rule.pure && imported == module+"internal/base/wait")
			}
			if !allowed {
				t.Errorf("%s imports %s", file.path, imported)
			}
		}
		for node := range ast.Preorder(file.File) {
			if what := impurity(node); rule.pure && what != "" {
				t.Errorf("%s uses %s", file.path, what)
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

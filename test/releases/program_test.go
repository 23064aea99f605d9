package releases

import (
	"fmt"
	"go/constant"
	"go/format"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func goCommand(dir string, args ...string) (string, error) {
	var complaints strings.Builder
	command := exec.Command("go", args...)
	command.Dir, command.Stderr = dir, &complaints
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, complaints.String())
	}
	return string(out), nil
}

func compile(module, program string) error {
	_, err := goCommand(module, "build", "-gcflags=-e", program)
	return err
}

// publicPackages are those of a module that another can import.
func publicPackages(t *testing.T, module string) (public []*types.Package) {
	listed, err := goCommand(module, "list", "-export", "-deps", "-f",
		`{{.ImportPath}} {{and (not .DepOnly) (ne .Name "main") (gt (len .GoFiles) 0)}} {{.Export}}`, "./...")
	kt.Must(t, err)
	exports := map[string]string{}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for line := range strings.Lines(listed) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		exports[fields[0]] = fields[2]
		if fields[1] == "true" && !slices.Contains(strings.Split(fields[0], "/"), "internal") {
			pkg, err := compiled.Import(fields[0])
			kt.Must(t, err)
			public = append(public, pkg)
		}
	}
	return public
}

// program is Go source that stops compiling if a name goes or changes. It
// leaves to the compiler what counts as the same type.
type program struct {
	strings.Builder
	imports map[string]bool
	aliases map[string]string // the public name of each type that has moved
}

func writeProgram(t *testing.T, module string) string {
	p := program{imports: map[string]bool{}, aliases: map[string]string{}}
	var exported []types.Object
	for _, pkg := range publicPackages(t, module) {
		for _, name := range pkg.Scope().Names() {
			object := pkg.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			exported = append(exported, object)
			if alias, ok := object.(*types.TypeName); ok && alias.IsAlias() {
				p.aliases[types.Unalias(alias.Type()).String()] = pkg.Name() + "." + name
			}
		}
	}
	for _, object := range exported {
		p.use(object)
	}
	source := "// Code generated from a release's exported names. DO NOT EDIT.\n\npackage release\n\nimport (\n"
	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		source += fmt.Sprintf("%q\n", path)
	}
	formatted, err := format.Source([]byte(source + ")\n\n" + p.String()))
	kt.Must(t, err)
	return string(formatted)
}

func (p *program) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// declare uses an expression at its type. Another module cannot spell a type
// that has no public name, so with such a type only the expression is used.
func (p *program) declare(typ types.Type, expression string) {
	spelled := p.spell(typ)
	if strings.Contains(spelled, "/internal/") {
		spelled = ""
	}
	p.line("var _ %s = %s", spelled, expression)
}

func (p *program) spell(typ types.Type) string {
	text := types.TypeString(typ, func(pkg *types.Package) string {
		if strings.Contains(pkg.Path(), "/internal/") {
			return pkg.Path()
		}
		p.imports[pkg.Path()] = true
		return pkg.Name()
	})
	// Backwards, so that SaleID comes before Sale.
	for _, moved := range slices.Backward(slices.Sorted(maps.Keys(p.aliases))) {
		if strings.Contains(moved, "/internal/") {
			text = strings.ReplaceAll(text, moved, p.aliases[moved])
		}
	}
	return text
}

func (p *program) use(object types.Object) {
	p.imports[object.Pkg().Path()] = true
	name := object.Pkg().Name() + "." + object.Name()
	switch object := object.(type) {
	case *types.Const:
		if basic, ok := object.Type().(*types.Basic); !ok || basic.Info()&types.IsUntyped == 0 {
			p.line("const _ %s = %s", p.spell(object.Type()), name)
		}
		// A text is a stable code, and a repeated key does not compile. A number may be a limit, which may rise.
		if object.Val().Kind() == constant.String {
			p.line("var _ = map[bool]int{false: 0, %s == %s: 0}", name, object.Val().ExactString())
		} else {
			p.line("const _ = %s", name)
		}
	case *types.Var:
		p.declare(types.NewPointer(object.Type()), "&"+name)
	case *types.Func:
		p.declare(object.Type(), name)
	case *types.TypeName:
		p.useType(name, types.Unalias(object.Type()))
	}
}

func (p *program) useType(name string, typ types.Type) {
	p.line("\nfunc _(v %s) {", name)
	if types.Comparable(typ) {
		p.line("_ = v == v")
	}
	switch shape := typ.Underlying().(type) {
	case *types.Struct:
		for field := range shape.Fields() {
			if field.Exported() {
				p.declare(types.NewPointer(field.Type()), "&v."+field.Name())
				p.line("_ = %s{%[2]s: v.%[2]s}", name, field.Name())
			}
		}
	case *types.Interface: // the caller's own implementation still has every method
		p.line("v = interface {")
		for method := range shape.Methods() {
			p.line("%s%s", method.Name(), strings.TrimPrefix(p.spell(method.Type()), "func"))
		}
		p.line("}(v)")
	default:
		p.line("_ = (*%s)(&v)", p.spell(shape))
	}
	ofValue := types.NewMethodSet(typ)
	for method := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
		if !method.Obj().Exported() {
			continue
		}
		receiver := "v"
		if ofValue.Lookup(nil, method.Obj().Name()) != nil {
			receiver = "any(v).(" + name + ")" // has no address
		}
		p.declare(method.Type(), receiver+"."+method.Obj().Name())
	}
	p.line("}\n")
}

func TestTheProgramCatchesEachBreakAndLetsATypeMove(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a module for each break")
	}
	const released = `package shop
type State string
const Paid State = "paid"
var ErrGone error
type Sale struct{ ID string }
func (Sale) State() State { return Paid }
type Gateway interface{ Pay(Sale) error }
func Sell(id string) Sale { return Sale{} }
`
	module := t.TempDir()
	write := func(name, content string) {
		kt.Must(t, os.MkdirAll(filepath.Dir(filepath.Join(module, name)), 0o755))
		kt.Must(t, os.WriteFile(filepath.Join(module, name), []byte(content), 0o644))
	}
	const programPath = "testdata/program.go"
	write("go.mod", "module shop\ngo 1.26\n")
	write("shop.go", released)
	write(programPath, writeProgram(t, module))

	for before, after := range map[string]string{
		`"paid"`:                 `"settled"`,
		"ErrGone":                "ErrMissing",
		"ID string":              "ID int",
		"{ ID string }":          "{ ID string; Notes []string }",
		"struct{ ID string }":    "struct{ key }\ntype key struct{ ID string }",
		"(Sale) State":           "(*Sale) State",
		"Pay(Sale) error":        "Pay(Sale) error; Void()",
		"interface{ Pay(Sale) e": "interface{ Take(Sale) e",
		"Sell(id string)":        "Sell(id string, more ...int)",
	} {
		write("shop.go", strings.Replace(released, before, after, 1))
		kt.Must(t, compile(module, "."))
		if compile(module, programPath) == nil {
			t.Errorf("the program still compiles with %s for %s", after, before)
		}
	}

	write("internal/rules/rules.go", strings.NewReplacer("package shop", "package rules", "ID string", "ID string; Lane int").Replace(released))
	write("shop.go", `package shop
import "shop/internal/rules"
type (State = rules.State; Sale = rules.Sale; Gateway = rules.Gateway)
const Paid = rules.Paid
var ErrGone error
func Sell(id string) Sale { return rules.Sell(id) }
`)
	kt.Must(t, compile(module, programPath))
	write(programPath, writeProgram(t, module)) // and the next release can be recorded
	kt.Must(t, compile(module, programPath))
}

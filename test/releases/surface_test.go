package releases

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"image/png"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"fancash-kiosk/internal/shared/manpage"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// facts are lines of the form "SUBJECT: what holds of it". A released fact must
// stay true. A demand on the caller is the exception: it may be dropped, but a
// released subject may not gain one.
type facts []string

const demand = "demands "

func (f *facts) add(subject, format string, args ...any) {
	*f = append(*f, subject+": "+fmt.Sprintf(format, args...))
}

func breaks(released, today []string) (broken []string) {
	for _, fact := range released {
		if !strings.Contains(fact, ": "+demand) && !slices.Contains(today, fact) {
			broken = append(broken, "this no longer holds: "+fact)
		}
	}
	for _, fact := range today {
		subject, _, isDemand := strings.Cut(fact, ": "+demand)
		if isDemand && slices.Contains(released, subject+": exists") && !slices.Contains(released, fact) {
			broken = append(broken, "callers did not have to give this: "+fact)
		}
	}
	return broken
}

// surface asks the built binaries and their running daemons what they offer today.
func surface(t *testing.T) []string {
	var f facts
	f.addKiosk(t)
	f.addHub(t)
	f.addFixtures(t)
	slices.Sort(f)
	return slices.Compact(f)
}

func (f *facts) addKiosk(t *testing.T) {
	k := kt.New(t, sandbox.Options{}).StartOnline()
	k.Settled(k.Sell("5", k.Customer(10)).ID)

	f.addManual(t, kt.Run(t, "", "manual", "--json").Stdout)
	f.addServer(t, k.Get, "/", "/manager", "/customer", "/openapi.yaml")
	for _, command := range []string{"status", "log", "report"} {
		f.addOutput(t, "fancash-kiosk "+command, k.Command(command, "--json").Stdout)
	}
	f.addOutput(t, "fancash-kiosk decode", k.Command("decode", "--json", pictureOfCode(t)).Stdout)
}

// addServer adds a daemon's API, pages, metrics and CSV columns.
func (f *facts) addServer(t *testing.T, get func(path string) kt.Reply, pages ...string) {
	f.addAPI(t, func(path string) []byte { return get(path).Body })
	for _, page := range pages {
		if get(page).Status == http.StatusOK {
			f.add("GET "+page, "exists")
		}
	}
	for line := range strings.Lines(string(get("/metrics").Body)) {
		if metric, ok := strings.CutPrefix(line, "# TYPE fancash"); ok {
			f.add("GET /metrics", "gives fancash%s", strings.TrimSpace(metric))
		}
	}
	for _, path := range []string{"/v1/export.csv", "/v1/movements.csv"} {
		columns, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(string(get(path).Body), "\ufeff"))).Read()
		kt.Must(t, err)
		for i, column := range columns {
			f.add("GET "+path, "column %d is %s", i+1, column)
		}
	}
}

// addManual adds the commands and flags in the output of "manual --json".
func (f *facts) addManual(t *testing.T, output string) {
	var program manpage.Command
	kt.Must(t, json.Unmarshal([]byte(output), &program))
	f.addCommand(program.Name, program)
}

// addOutput adds the fields that a command prints with --json.
func (f *facts) addOutput(t *testing.T, command, output string) {
	var printed any
	kt.Must(t, json.Unmarshal([]byte(output), &printed))
	f.addPrinted(command+" --json", "", printed)
}

func (f *facts) addCommand(path string, command manpage.Command) {
	f.add(path, "exists")
	for _, alias := range command.Aliases {
		f.add(path, "is also called %s", alias)
	}
	addValue := func(name string, value manpage.Value) {
		if value.Required {
			f.add(path, demand+"%s", name)
		}
		if value.Default != "" {
			f.add(path, "%s is %s by default", name, value.Default)
		}
		for _, choice := range value.Choices {
			f.add(path, "%s may be %s", name, choice)
		}
	}
	for _, flag := range command.Flags {
		for _, name := range flag.Names {
			if flag.Placeholder != "" {
				name += " with a value"
			}
			f.add(path, "takes %s", name)
		}
		addValue(flag.Names[0], flag)
	}
	for i, argument := range command.Arguments {
		name := fmt.Sprint("argument ", i+1)
		f.add(path, "takes %s", name)
		if argument.Repeated {
			f.add(path, "takes many of %s", name)
		}
		addValue(name, argument)
	}
	for _, sub := range command.Commands {
		f.addCommand(path+" "+sub.Name, sub)
	}
}

func (f *facts) addPrinted(subject, path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			if name != "warnings" { // which there are depends on the machine; the API's schema covers them
				f.addPrinted(subject, path+"."+name, field)
			}
		}
	case []any:
		for _, item := range value {
			f.addPrinted(subject, path+"[]", item)
		}
	default:
		f.add(subject, "gives %s as %T", cmp.Or(path, "."), value)
	}
}

func pictureOfCode(t *testing.T) string {
	code, err := qrcode.NewQRCodeWriter().EncodeWithoutHint("text", gozxing.BarcodeFormat_QR_CODE, 120, 120)
	kt.Must(t, err)
	file, err := os.Create(filepath.Join(t.TempDir(), "code.png"))
	kt.Must(t, err)
	defer file.Close()
	kt.Must(t, png.Encode(file, code))
	return file.Name()
}

func TestEachChangeToACommandThatBreaksAScriptIsCaught(t *testing.T) {
	line := func(name string, flags ...manpage.Value) (f facts) {
		f.addCommand("shop", manpage.Command{Commands: []manpage.Command{{Name: name, Flags: flags}}})
		return f
	}
	format := func(placeholder string, choices ...string) manpage.Value {
		return manpage.Value{Names: []string{"--format"}, Placeholder: placeholder, Choices: choices}
	}
	released := line("log", format("F", "csv"))
	for change, today := range map[string]facts{
		"a renamed command":      line("list", format("F", "csv")),
		"a dropped flag":         line("log"),
		"a flag made a switch":   line("log", format("", "csv")),
		"a dropped choice":       line("log", format("F", "json")),
		"a new, required option": line("log", format("F", "csv"), manpage.Value{Names: []string{"--by"}, Required: true}),
	} {
		if len(breaks(released, today)) == 0 {
			t.Errorf("%s passes", change)
		}
	}
	if broken := breaks(released, line("log", format("WORD", "csv", "json"), manpage.Value{Names: []string{"--by"}})); len(broken) > 0 {
		t.Errorf("additions are taken for breaks: %v", broken)
	}
}

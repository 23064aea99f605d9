package manpage

import (
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

type shopLine struct {
	Config string `help:"The settings." default:"/etc/shop.toml" placeholder:"FILE"`
	Log    struct {
		Format string `help:"How to print." enum:"table,csv" default:"table"`
		Full   bool   `help:".Starts with a dot, and has a \\ too."`
		Secret bool   `hidden:""`
	} `cmd:"" group:"For managers:" help:"List sales."`
	Staff struct {
		Add struct {
			Name string `arg:"" help:"Who."`
		} `cmd:"" help:"Add a manager."`
	} `cmd:"" help:"Name the managers."`
	Commands
}

func run(t *testing.T, args ...string) string {
	t.Helper()
	var out strings.Builder
	cli, err := kong.Must(&shopLine{}, kong.Name("shop"), kong.Description("Sells."), kong.Writers(&out, &out)).Parse(args)
	if err == nil {
		err = cli.Run()
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCompletionOffersWhatMayFollow(t *testing.T) {
	for typed, want := range map[string]string{
		"":                    "log staff manual completion",
		"l":                   "log",
		"--config log s":      "staff",
		"--config ":           "",
		"staff ":              "add",
		"staff add ":          "",
		"log --f":             "--format --full",
		"log --full --":       "--format --full --help --config",
		"log --format ":       "table csv",
		"log --format =":      "table csv",
		"log --format = c":    "csv",
		"log --format=c":      "--format=csv",
		"log --format csv -x": "",
		"completion ":         "bash zsh fish",
	} {
		got := run(t, append([]string{"complete", "--"}, strings.Split(typed, " ")...)...)
		if got := strings.Join(strings.Fields(got), " "); got != want {
			t.Errorf("after %q it offers %q, want %q", typed, got, want)
		}
	}
}

func TestThePageHasAllThatHelpShowsAndKeepsTextAsText(t *testing.T) {
	page := run(t, "manual")
	for _, want := range []string{
		`shop \- Sells`, ".SH FOR MANAGERS", `.SS "staff add NAME"`, `"\-\-format" " table|csv"`,
		"The default is /etc/shop.toml.", `\&.Starts with a dot, and has a \e too.`,
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	if strings.Contains(page, "secret") || strings.Contains(page, `"complete `) {
		t.Errorf("the page shows what is hidden:\n%s", page)
	}
}

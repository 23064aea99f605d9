package config_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"fancash-kiosk/config"
	"fancash-kiosk/redeem"
)

const clean = `listen = "127.0.0.1:8470"

[site]
id = "store-12"
lane = "3"
country_code = "USA"
subdivision = "NY"

[fanatics]
token_url = "https://id.example/v1/oauth2/token"
loyalty_url = "https://loyalty.example"
client_id = "Kiosk"
client_secret_file = "secret.txt"
redirect_uri = "https://shop.example/FanCash/"
campaign_id = "7"

[offline]
enabled = false
max_sale = "20.00"
max_duration = "90m"
`

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func in(e encoding.Encoding) func(string) string {
	return func(text string) string {
		encoded, _ := e.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
		return encoded
	}
}

func swap(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

var savedOtherwise = map[string]func(string) string{
	"UTF-8 with a mark": in(unicode.UTF8BOM),
	"UTF-16":            in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
	"UTF-16, big end":   in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
	"UTF-16, no mark":   in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
	"CR alone":          swap("\n", "\r"),
	"stray spaces":      func(text string) string { return "\n \t" + strings.ReplaceAll(text, "\n", " \u00a0\n  ") },
	"no last newline":   strings.TrimSpace,
}

func TestAConfigAsPeopleWriteItMeansTheSame(t *testing.T) {
	dir := t.TempDir()
	want, err := config.Load(write(t, dir, "config.toml", clean))
	if err != nil || want.Offline.MaxSale != 20*redeem.Dollar || want.Offline.MaxTotal != 500*redeem.Dollar || want.Offline.Enabled ||
		want.Offline.MaxDuration != 90*time.Minute || want.Fanatics.ClientSecretFile != filepath.Join(dir, "secret.txt") {
		t.Fatalf("got %+v, %v", want, err)
	}
	variants := map[string]func(string) string{
		"short, small codes":    swap(`"USA"`, `"us"`, `"NY"`, `"ny"`),
		"numbers":               swap(`"3"`, `3`, `"20.00"`, `20`, `"7"`, `7`),
		"a float":               swap(`"20.00"`, `20.00`),
		"capitals":              swap("[site]", "[Site]", "client_id", "Client_ID", "false", "False", "90m", "1H 30M"),
		"spaces inside quotes":  swap(`= "`, `= " `, "\"\n", " \"\n"),
		"a Windows-1252 remark": swap("[site]", "[site] # caf\xe9"),
		"an empty optional":     swap("[offline]", "jwks_url = ''\n[offline]"),
	}
	for _, set := range []map[string]func(string) string{savedOtherwise, variants} {
		for name, change := range set {
			if got, err := config.Load(write(t, dir, "config.toml", change(clean))); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: got %+v, %v", name, got, err)
			}
		}
	}
}

func TestASecretAsPeopleSaveItMeansTheSame(t *testing.T) {
	dir := t.TempDir()
	cfg := config.Default(dir)
	for name, change := range savedOtherwise {
		write(t, dir, "till-token", change("Tok+en/=\n"))
		if got, err := cfg.TillToken(); err != nil || got != "Tok+en/=" {
			t.Errorf("%s: got %q, %v", name, string(got), err)
		}
	}
	for content, want := range map[string]string{"\r\n": "is empty", "hunter2\nhunter3": "more than one line", "hunter2\xe9": "UTF-8"} {
		write(t, dir, "till-token", content)
		if _, err := cfg.TillToken(); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter") {
			t.Errorf("%q gave %v", content, err)
		}
	}
}

func TestAMistakeIsNamedWithItsLineAndRemedy(t *testing.T) {
	for want, change := range map[string]func(string) string{
		`line 19: unknown key "offline.max_sales"; did you mean offline.max_sale?`: swap("max_sale", "max_sales"),
		"did you mean fanatics.client_secret_file?":                                swap(`client_secret_file = "secret.txt"`, `client_secret = "hunter2"`),
		"did you mean scanner.camera?":                                             swap("[site]", "[site]\ncamera = 'off'"),
		`line 17: unknown section "ofline"; did you mean [offline]?`:               swap("[offline]", "[ofline]"),
		"fanatics.client_id is missing":                                            swap(`client_id = "Kiosk"`, ""),
		"line 6: site.lane is also set on line 5":                                  swap(`lane = "3"`, "lane = 3\nLane = 4"),
		"line 10: fanatics.token_url would send secrets in the clear":              swap("https://id.", "http://id."),
		"line 11: fanatics.loyalty_url is not an address":                          swap("https://loyalty", "loyalty"),
		"line 19: offline.max_sale is no use as a cap":                             swap("20.00", "20,00"),
		`sale.amount_entry is neither "dollars"`:                                   swap(`max_sale = "20.00"`, "[sale]\namount_entry = 'pennies'"),
		"line 20: offline.max_duration is not a length of time":                    swap(`"90m"`, "4"),
		"line 7: site.subdivision is not a two-letter":                             swap("NY", "New York"),
		"line 4: the quotes are curly":                                             swap(`"store-12"`, "“store-12”"),
		"line 4: this is not TOML":                                                 swap(`"store-12"`, "store-12"),
		"line 4: site.id has a character in an unknown encoding":                   swap("store-12", "caf\xe9"),
		"line 1: remote_listen is not a host and a port":                           swap("listen =", "remote_listen = 8472\nlisten ="),
		"remote_listen has the same port as listen":                                swap("listen =", "remote_listen = ':8470'\nlisten ="),
		"needs TLS":                 swap("127.0.0.1", "0.0.0.0"),
		"larger than 1048576 bytes": func(text string) string { return text + strings.Repeat("#\n", 1<<20) },
	} {
		_, err := config.Load(write(t, t.TempDir(), "config.toml", change(clean)))
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

func TestACutOffFileNeverPanics(t *testing.T) {
	for n := range strings.Index(clean, "campaign_id") + len(`campaign_id = "7`) {
		if _, err := config.Parse("config.toml", clean[:n]); err == nil {
			t.Errorf("the first %d bytes pass for a config", n)
		}
	}
}

func TestADraftKeepsEverySettingOfTheFile(t *testing.T) {
	path := write(t, t.TempDir(), "config.toml", clean+"[api]\nscreen_networks = ['192.0.2.7', '192.0.2.64/26']\n")
	want, err := config.Load(path)
	if err != nil || len(want.API.ScreenNetworks) != 2 {
		t.Fatalf("got %+v, %v", want, err)
	}
	draft, err := config.OpenDraft(path)
	if err != nil {
		t.Fatal(err)
	}
	want.Site.Name = `Café "\1"`
	if draft.Set("site.name", want.Site.Name) != nil || draft.Set("site.subdivision", "New York") == nil {
		t.Error("Set judged a value wrongly")
	}
	if got, err := config.Parse(path, draft.Text()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v from\n%s", got, err, draft.Text())
	}
}

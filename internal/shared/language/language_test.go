package language

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func placeholders(text string) []string {
	found := regexp.MustCompile(`\{[a-z_]+\}`).FindAllString(text, -1)
	slices.Sort(found)
	return slices.Compact(found)
}

func TestEveryLanguageHasEveryTextWithItsPlaceholders(t *testing.T) {
	english := Catalogues()[English]
	for code, catalogue := range Catalogues() {
		for _, key := range slices.Sorted(maps.Keys(english)) {
			section, name, _ := strings.Cut(string(key), ".")
			got, want := placeholders(catalogue[key]), placeholders(english[key])
			if strings.TrimSpace(catalogue[key]) == "" {
				t.Errorf("internal/shared/language/%s.toml lacks a text. Translate this line, and add it under [%s]:\n%s = %q", code, section, name, english[key])
			} else if !slices.Equal(got, want) {
				t.Errorf("%s.toml: %s has the placeholders %v, and needs %v", code, key, got, want)
			}
		}
		for key := range catalogue {
			if english[key] == "" {
				t.Errorf("%s.toml has %s, and en.toml does not. Remove it, or run make generate.", code, key)
			}
		}
		if months := strings.Fields(catalogue["receipt.months"]); len(months) != 12 {
			t.Errorf("%s.toml: receipt.months has %d names", code, len(months))
		}
	}
}

func TestAListOfLanguagesIsReadAsPeopleWriteIt(t *testing.T) {
	for text, want := range map[string][]Code{
		"en,es": {"en", "es"}, " ES-mx , en_US": {"es", "en"}, "es es": {"es"}, "": {"en"}, ",": {"en"},
	} {
		list, err := ParseList(text)
		if err != nil || !slices.Equal(list.Codes(), want) {
			t.Errorf("%q gives %v, %v", text, list.Codes(), err)
		}
	}
	if _, err := ParseList("en,spanish"); err == nil || !strings.Contains(err.Error(), `"es"`) {
		t.Errorf("an unknown language gives %v", err)
	}
	if got := List("tlh,es").Codes(); !slices.Equal(got, []Code{"es"}) {
		t.Errorf("a newer hub's list gives %v", got)
	}
}

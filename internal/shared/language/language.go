// Package language has the texts of the cashier's screen, the customer's display and receipts.
//
// A language is one catalogue file in this folder, named after its code. To add a language, copy
// en.toml and translate it. The screens get the same catalogues from /assets/shared/catalogues.js.
package language

import (
	"cmp"
	"embed"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"
)

// Code names a language, as in "es".
type Code string

// English is the default language. Its catalogue also stands in for a text that another one lacks.
const English Code = "en"

// Key names a text by its section and its name in a catalogue, as in "receipt.date".
type Key string

// Catalogue holds the texts of one language. A {placeholder} in a text stands for a value.
type Catalogue map[Key]string

//go:embed *.toml
var files embed.FS

// Catalogues gives the catalogue of every language. The caller must not change them.
var Catalogues = sync.OnceValue(func() map[Code]Catalogue {
	all := map[Code]Catalogue{}
	entries, _ := files.ReadDir(".") // an embedded folder can always be read
	for _, entry := range entries {
		catalogue, err := readCatalogue(entry.Name())
		if err != nil {
			panic(fmt.Sprintf("the embedded catalogue %s: %v", entry.Name(), err))
		}
		all[Code(strings.TrimSuffix(entry.Name(), ".toml"))] = catalogue
	}
	return all
})

func readCatalogue(name string) (Catalogue, error) {
	content, err := files.ReadFile(name)
	if err != nil {
		return nil, err
	}
	var sections map[string]map[string]string
	if err := toml.Unmarshal(content, &sections); err != nil {
		return nil, err
	}
	catalogue := Catalogue{}
	for section, texts := range sections {
		for name, text := range texts {
			catalogue[Key(section+"."+name)] = text
		}
	}
	return catalogue, nil
}

// Text gives a text in this language. The values are pairs of a placeholder, with its braces, and what replaces it.
func (c Code) Text(key Key, values ...string) string {
	all := Catalogues()
	return strings.NewReplacer(values...).Replace(cmp.Or(all[c][key], all[English][key], string(key)))
}

// List is the languages of a shop with commas between them, as in "en,es". It is a string
// so that the settings that hold it can be compared with ==.
type List string

// ParseList reads codes that are separated by commas or spaces. It ignores letter case,
// a region as in "es-MX", and a language that is named twice.
func ParseList(text string) (List, error) {
	var codes []string
	for tag := range strings.FieldsSeq(strings.ToLower(strings.ReplaceAll(text, ",", " "))) {
		code, _, _ := strings.Cut(strings.ReplaceAll(tag, "_", "-"), "-")
		if Catalogues()[Code(code)] == nil {
			return "", fmt.Errorf(`names a language that has no catalogue; choose from %q, and write the list like ["en", "es"]`,
				slices.Sorted(maps.Keys(Catalogues())))
		}
		if !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return List(strings.Join(codes, ",")), nil
}

// Codes lists the languages in their order. An empty list means English. A language that
// only a newer release has, such as one that a hub has set, is left out.
func (l List) Codes() (codes []Code) {
	for code := range strings.SplitSeq(string(l), ",") {
		if Catalogues()[Code(code)] != nil {
			codes = append(codes, Code(code))
		}
	}
	if len(codes) == 0 {
		return []Code{English}
	}
	return codes
}

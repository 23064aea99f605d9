package settings

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"fancash-kiosk/internal/base/spelling"

	// The stable decoder reports no line numbers for values, and would refuse lane = 3.
	toml "github.com/pelletier/go-toml/v2/unstable"
)

const maxMistakes = 20

// controlsKey may also be written as a table, whose keys are the names of a camera's controls.
const controlsKey = "scanner.controls"

// mistake is an error in a config file. It never quotes a value, which could be a secret pasted in the wrong place.
type mistake struct {
	line int // 0 if it has none
	text string
}

func (m mistake) in(path string) error {
	if m.line == 0 {
		return fmt.Errorf("%s: %s", path, m.text)
	}
	return fmt.Errorf("%s, line %d: %s", path, m.line, m.text)
}

type reader struct {
	parser   toml.Parser
	settings []setting
	seen     map[string]int // key → line
	filled   map[string]bool
	controls []string // the entries of the scanner.controls table so far
	mistakes []mistake
}

// TOML wants its booleans in lower case; people write True.
var capitalBoolean = regexp.MustCompile(`(?im)=[ \t]*(true|false)[ \t]*(#|$)`)

// apply passes each value in the text to its setting, and returns the mistakes.
func apply(text string, settings []setting) []mistake {
	r := &reader{settings: settings, seen: map[string]int{}, filled: map[string]bool{}}
	r.parser.Reset([]byte(capitalBoolean.ReplaceAllStringFunc(text, strings.ToLower)))
	section := ""
	for r.parser.NextExpression() && len(r.mistakes) < maxMistakes {
		node := r.parser.Expression()
		if node.Kind == toml.KeyValue {
			r.applyKeyValue(section, node)
			continue
		}
		name, line := r.key("", node)
		section = name + "."
		if !slices.ContainsFunc(settings, func(s setting) bool { return strings.HasPrefix(s.key, section) }) && name != controlsKey {
			known, _, _ := strings.Cut(r.nearest(name, func(key string) string { return key[:max(0, strings.IndexByte(key, '.'))] }), ".")
			r.fail(line, "unknown section %+.60q; did you mean [%s]?", name, known)
		}
	}
	if err := r.parser.Error(); err != nil {
		return append(r.mistakes, r.syntaxMistake(text, err))
	}
	for _, s := range settings {
		if s.required && !r.filled[s.key] {
			section, name, _ := strings.Cut(s.key, ".")
			r.fail(r.seen[s.key], "%s is missing; set %s under [%s]", s.key, name, section)
		}
	}
	return r.mistakes
}

func (r *reader) fail(line int, format string, args ...any) {
	r.mistakes = append(r.mistakes, mistake{line, fmt.Sprintf(format, args...)})
}

func (r *reader) key(prefix string, node *toml.Node) (key string, line int) {
	var parts []string
	for it := node.Key(); it.Next(); {
		parts = append(parts, strings.ToLower(strings.TrimSpace(string(it.Node().Data))))
		line = r.parser.Shape(it.Node().Raw).Start.Line
	}
	return prefix + strings.Join(parts, "."), line
}

func (r *reader) applyKeyValue(prefix string, node *toml.Node) {
	key, line := r.key(prefix, node)
	if node.Value().Kind == toml.InlineTable {
		for it := node.Value().Children(); it.Next(); {
			r.applyKeyValue(key+".", it.Node())
		}
		return
	}
	value := valueText(node.Value())
	if key == commandKey && node.Value().Kind == toml.Array {
		value = listText(node.Value())
	}
	if name, ok := strings.CutPrefix(key, controlsKey+"."); ok {
		if len(r.controls) > 0 {
			delete(r.seen, controlsKey)
		}
		r.controls = append(r.controls, name+"="+value)
		key, value = controlsKey, strings.Join(r.controls, ",")
	}
	i := slices.IndexFunc(r.settings, func(s setting) bool { return s.key == key })
	if i < 0 {
		r.fail(line, "unknown key %+.60q; did you mean %s?", key, r.nearestKey(key))
		return
	}
	if first, twice := r.seen[key]; twice {
		r.fail(line, "%s is also set on line %d; keep one", key, first)
		return
	}
	r.seen[key] = line
	r.filled[key] = value != ""
	if err := r.settings[i].checkAndSet(value); err != nil {
		r.fail(line, "%v", err)
	}
}

func (s setting) checkAndSet(value string) (err error) {
	switch {
	case value == "": // an empty value means the default
	case len(value) > maxValueLength:
		err = fmt.Errorf("is longer than %d bytes", maxValueLength)
	case strings.ContainsRune(value, utf8.RuneError):
		err = errors.New("has a character in an unknown encoding; save the file as UTF-8")
	case strings.ContainsFunc(value, unicode.IsControl):
		err = errors.New("holds a control character; write paths with / and keep the value on one line")
	default:
		err = s.set(value)
	}
	if err != nil {
		return fmt.Errorf("%s %w", s.key, err)
	}
	return nil
}

func valueText(node *toml.Node) string {
	switch node.Kind {
	case toml.Array:
		var items []string
		for it := node.Children(); it.Next(); {
			items = append(items, valueText(it.Node()))
		}
		return strings.Join(items, ",")
	case toml.Integer, toml.Float:
		return strings.ReplaceAll(string(node.Data), "_", "")
	default:
		return strings.TrimSpace(string(node.Data))
	}
}

func (r *reader) syntaxMistake(text string, err error) mistake {
	m := mistake{text: "this is not TOML: " + err.Error() + `; write each setting as key = "value"`}
	if parseErr, ok := errors.AsType[*toml.ParserError](err); ok {
		lines := strings.Split(text, "\n")
		m.line = len(lines)
		if len(parseErr.Highlight) > 0 {
			m.line = r.parser.Shape(r.parser.Range(parseErr.Highlight)).Start.Line
		}
		if strings.ContainsAny(lines[min(m.line, len(lines))-1], "“”‘’") {
			m.text = `the quotes are curly, as a word processor makes them; type straight ones (")`
		}
	}
	return m
}

// nearestKey prefers the same name in another section, which is the most common mistake.
func (r *reader) nearestKey(key string) string {
	name := func(key string) string { return key[strings.LastIndexByte(key, '.')+1:] }
	for _, s := range r.settings {
		if name(s.key) == name(key) {
			return s.key
		}
	}
	return r.nearest(key, func(key string) string { return key })
}

// nearest returns the key whose part is closest to typed.
func (r *reader) nearest(typed string, part func(key string) string) string {
	typed = typed[:min(len(typed), 64)]
	cost := func(s setting) int {
		known := part(s.key)
		switch {
		case known == "":
			return len(typed) + 64 // more than any real distance
		case strings.HasPrefix(known, typed+"_"):
			return 1
		}
		return spelling.Distance(typed, known)
	}
	return slices.MinFunc(r.settings, func(a, b setting) int { return cost(a) - cost(b) }).key
}

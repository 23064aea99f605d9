package settings

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
)

// Draft is a config file being written or changed. It keeps every setting of
// the file that it started from, but not its comments.
type Draft struct {
	values map[string]string
	hub    bool
}

func (d *Draft) settings() []setting {
	if d.hub {
		return new(Hub).settings("")
	}
	return new(Config).settings("")
}

// OpenDraft starts from the file at path, if there is one. Settings may be
// missing from the file. An unknown or malformed one is an error, since writing
// the draft would lose it.
func OpenDraft(path string) (*Draft, error) { return openDraft(path, false) }

// OpenHubDraft is [OpenDraft] for a hub's file.
func OpenHubDraft(path string) (*Draft, error) { return openDraft(path, true) }

func openDraft(path string, hub bool) (*Draft, error) {
	text, err := readText(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	d := &Draft{values: map[string]string{}, hub: hub}
	settings := d.settings()
	for i, s := range settings {
		settings[i] = setting{key: s.key, set: func(value string) error {
			d.values[s.key] = value
			return nil
		}}
	}
	if mistakes := apply(text, settings); len(mistakes) > 0 {
		return nil, fmt.Errorf("%w (mend that first, or move the file away to start anew)", mistakes[0].in(path))
	}
	return d, nil
}

// Get returns a key's value, such as that of "site.lane", or "".
func (d *Draft) Get(key string) string { return d.values[key] }

// Set checks and keeps a value. An empty one means the default.
func (d *Draft) Set(key, value string) error {
	settings := d.settings()
	i := slices.IndexFunc(settings, func(s setting) bool { return s.key == key })
	if i < 0 {
		return fmt.Errorf("unknown key %q", key)
	}
	value = strings.TrimSpace(value)
	if err := settings[i].checkAndSet(value); err != nil {
		return err
	}
	d.values[key] = value
	return nil
}

// Text is the file's content.
func (d *Draft) Text() string {
	var text strings.Builder
	if d.hub {
		text.WriteString("# Settings of fancash-hub. docs/config.md lists every key.\n")
	} else {
		text.WriteString("# Settings of fancash-kiosk. docs/config.md lists every key.\n")
	}
	current := ""
	for _, s := range d.settings() {
		value := d.values[s.key]
		if value == "" {
			continue
		}
		section, name, dotted := strings.Cut(s.key, ".")
		if !dotted {
			section, name = "", s.key
		}
		if section != current {
			current = section
			fmt.Fprintf(&text, "\n[%s]\n", section)
		}
		// A value holds no control character, so Go's quoting is TOML's.
		isList := s.key == commandKey && strings.HasPrefix(value, "[")
		if value != "true" && value != "false" && !isList {
			value = strconv.Quote(value)
		}
		fmt.Fprintf(&text, "%s = %s\n", name, value)
	}
	return text.String()
}

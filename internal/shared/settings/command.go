package settings

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"

	toml "github.com/pelletier/go-toml/v2/unstable"
)

// commandKey is a list whose items must stay apart. Its value is that list in JSON, which is also TOML.
const commandKey = "scanner.command"

// Command returns the program and the arguments of scanner.command, or nil.
func (s Scanner) Command() (args []string) {
	_ = json.Unmarshal([]byte(s.command), &args) // it is empty, or was checked when it was set
	return args
}

// listText returns a TOML array as a JSON list of strings, or "" if it is empty.
func listText(array *toml.Node) string {
	var items []string
	for it := array.Children(); it.Next(); {
		items = append(items, string(it.Node().Data))
	}
	if len(items) == 0 {
		return ""
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(items) // strings always encode
	return strings.TrimSpace(text.String())
}

func command(dir string, to *string) setter {
	return func(value string) error {
		var args []string
		err := json.Unmarshal([]byte(value), &args)
		hasNUL := slices.ContainsFunc(args, func(arg string) bool { return strings.ContainsRune(arg, 0) })
		if err != nil || len(args) == 0 || args[0] == "" || hasNUL {
			return errors.New(`is not a list of a program and its arguments; no shell splits it, so write it like ["rpicam-vid", "-t", "0", "--codec", "mjpeg", "-o", "-"]`)
		}
		if strings.Contains(args[0], "/") { // a bare name is looked for in PATH
			_ = pathFrom(dir, &args[0])(args[0]) // it accepts any path
		}
		list, err := json.Marshal(args)
		*to = string(list)
		return err
	}
}

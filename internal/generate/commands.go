package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"fancash-kiosk/internal/shared/manpage"
)

// commandLists asks each program for its own commands, since a main package cannot be imported.
func commandLists() (string, error) {
	kiosk, kioskErr := commandsOf("fancash-kiosk")
	hub, hubErr := commandsOf("fancash-hub")
	if err := errors.Join(kioskErr, hubErr); err != nil {
		return "", err
	}
	var out strings.Builder
	writeList := func(heading string, lines []string, keep func(line string) bool) {
		fmt.Fprintf(&out, "\n## %s\n\n", heading)
		for _, line := range lines {
			if keep(line) {
				out.WriteString(line)
			}
		}
	}
	writeList("Both programs", kiosk, func(line string) bool { return slices.Contains(hub, line) })
	writeList("fancash-kiosk", kiosk, func(line string) bool { return !slices.Contains(hub, line) })
	writeList("fancash-hub", hub, func(line string) bool { return !slices.Contains(kiosk, line) })
	return out.String() + "\n", nil
}

func commandsOf(program string) ([]string, error) {
	run := exec.Command("go", "run", "fancash-kiosk/cmd/"+program, "manual", "--json")
	run.Stderr = os.Stderr
	text, err := run.Output()
	var root manpage.Command
	if err == nil {
		err = json.Unmarshal(text, &root)
	}
	if err != nil {
		return nil, fmt.Errorf("list the commands of %s: %w", program, err)
	}
	return commandLines("", root.Commands), nil
}

// commandLines gives a list item for each command, with its arguments and the names of its flags.
func commandLines(parent string, commands []manpage.Command) (lines []string) {
	for _, c := range commands {
		if len(c.Commands) > 0 {
			lines = append(lines, commandLines(parent+c.Name+" ", c.Commands)...)
			continue
		}
		words := []string{parent + c.Name}
		for _, argument := range c.Arguments {
			words = append(words, optionalIn(argument, argument.Names[0]))
		}
		for _, flag := range c.Flags {
			words = append(words, optionalIn(flag, flag.Names[0]))
		}
		lines = append(lines, fmt.Sprintf("- `%s` %s\n", strings.Join(words, " "), c.Help))
	}
	return lines
}

func optionalIn(value manpage.Value, name string) string {
	if value.Required {
		return name
	}
	return "[" + name + "]"
}

// Package manpage makes a program's manual page and shell completion from its
// kong definition, so that neither can drift from --help.
package manpage

import (
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// Command is a program or one of its subcommands.
type Command struct {
	Name      string    `json:"name"`
	Aliases   []string  `json:"aliases,omitempty"`
	Help      string    `json:"help"`
	Detail    string    `json:"detail,omitempty"`
	Group     string    `json:"group,omitempty"`
	Flags     []Value   `json:"flags,omitempty"` // its subcommands take them too
	Arguments []Value   `json:"arguments,omitempty"`
	Commands  []Command `json:"commands,omitempty"`
}

// Value is a flag or an argument.
type Value struct {
	Names       []string `json:"names"`                 // as typed, the usual one first
	Placeholder string   `json:"placeholder,omitempty"` // empty for a switch
	Help        string   `json:"help"`
	Default     string   `json:"default,omitempty"`
	Choices     []string `json:"choices,omitempty"`
	Required    bool     `json:"required,omitempty"`
	Repeated    bool     `json:"repeated,omitempty"`
}

// outline converts kong's model of a command, without the parts that --help hides.
func outline(node *kong.Node) Command {
	command := Command{Name: node.Name, Aliases: node.Aliases, Help: node.Help, Detail: node.Detail}
	if node.Group != nil {
		command.Group = strings.TrimSuffix(node.Group.Title, ":")
	}
	for _, flag := range node.Flags {
		if !flag.Hidden {
			command.Flags = append(command.Flags, outlineFlag(flag))
		}
	}
	for _, argument := range node.Positional {
		command.Arguments = append(command.Arguments, outlineValue(argument, strings.ToUpper(argument.Name)))
	}
	for _, child := range node.Children {
		if !child.Hidden {
			command.Commands = append(command.Commands, outline(child))
		}
	}
	return command
}

func outlineValue(from *kong.Value, name string) Value {
	value := Value{Names: []string{name}, Help: from.Help, Default: from.Default, Required: from.Required, Repeated: from.IsCumulative()}
	if from.Enum != "" {
		value.Choices = slices.DeleteFunc(from.EnumSlice(), func(choice string) bool { return choice == "" })
	}
	return value
}

func outlineFlag(flag *kong.Flag) Value {
	value := outlineValue(flag.Value, "--"+flag.Name)
	value.Required = flag.Required && len(flag.Xor) == 0 // among mutually exclusive flags, no single one is required
	for _, alias := range flag.Aliases {
		value.Names = append(value.Names, "--"+alias)
	}
	if flag.Short != 0 {
		value.Names = append(value.Names, "-"+string(flag.Short))
	}
	switch {
	case flag.IsBool() || flag.IsCounter():
	case flag.PlaceHolder != "":
		value.Placeholder = flag.PlaceHolder
	case len(value.Choices) > 0:
		value.Placeholder = strings.Join(value.Choices, "|")
	default:
		value.Placeholder = strings.ToUpper(flag.Name)
	}
	return value
}

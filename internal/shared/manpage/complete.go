package manpage

import (
	"slices"
	"strings"
)

// scripts pass the typed words to the program's complete command. If that offers
// nothing, the shell offers file names.
var scripts = map[string]string{
	"bash": `_PROGRAM() {
	mapfile -t COMPREPLY < <(PROGRAM complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _PROGRAM PROGRAM
`,
	"zsh": `#compdef PROGRAM
local -a offers
offers=(${(f)"$(PROGRAM complete -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
if (($#offers)); then compadd -a offers; else _files; fi
`,
	"fish": `function __PROGRAM_offers
	set -l word (commandline -ct)
	PROGRAM complete -- (commandline -opc)[2..] "$word" 2>/dev/null | string match -e ''
	or __fish_complete_path "$word"
end
complete -c PROGRAM -f -a '(__PROGRAM_offers)'
`,
}

// complete lists what the last of the words, which may be empty, could become.
func complete(command Command, words []string) []string {
	before, typed := words[:len(words)-1], words[len(words)-1]
	if typed == "=" { // bash splits --flag=value into three words
		before, typed = words, ""
	}
	flags, arguments := command.Flags, 0
	var awaited *Value // the flag whose value comes next
	for _, word := range before {
		sub := slices.IndexFunc(command.Commands, func(c Command) bool { return c.Name == word || slices.Contains(c.Aliases, word) })
		switch {
		case word == "=":
		case awaited != nil:
			awaited = nil
		case strings.HasPrefix(word, "-"):
			awaited = flagWithValue(flags, word)
		case sub >= 0:
			command = command.Commands[sub]
			flags = slices.Concat(command.Flags, flags)
		default:
			arguments++
		}
	}

	var offers []string
	name, _, joined := strings.Cut(typed, "=")
	switch flag := flagWithValue(flags, name); {
	case awaited != nil:
		offers = slices.Clone(awaited.Choices)
	case joined && flag != nil:
		for _, choice := range flag.Choices {
			offers = append(offers, name+"="+choice)
		}
	case strings.HasPrefix(typed, "-"):
		for _, flag := range flags {
			offers = append(offers, flag.Names[0])
		}
	case arguments < len(command.Arguments):
		offers = slices.Clone(command.Arguments[arguments].Choices)
	default:
		for _, sub := range command.Commands {
			offers = append(offers, sub.Name)
		}
	}
	return slices.DeleteFunc(offers, func(offer string) bool { return !strings.HasPrefix(offer, typed) })
}

func flagWithValue(flags []Value, name string) *Value {
	for i, flag := range flags {
		if flag.Placeholder != "" && slices.Contains(flag.Names, name) {
			return &flags[i]
		}
	}
	return nil
}

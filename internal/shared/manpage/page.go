package manpage

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// page is the program's manual page, in roff.
func page(program Command) string {
	var out roff
	out.request(`TH %s 1 "" "%s" "User Commands"`, escape(strings.ToUpper(program.Name)), escape(program.Name))
	out.request("nh") // a flag must not be hyphenated
	out.request("ad l")
	out.request("SH NAME")
	out.text(program.Name + " - " + strings.TrimSuffix(program.Help, "."))
	out.request("SH SYNOPSIS")
	out.text(usage(program.Name, program))
	out.request("SH OPTIONS")
	out.values(program.Flags)

	commands := slices.Clone(program.Commands)
	rank := func(c Command) int {
		return slices.IndexFunc(program.Commands, func(first Command) bool { return first.Group == c.Group })
	}
	slices.SortStableFunc(commands, func(a, b Command) int { return rank(a) - rank(b) })
	for i, command := range commands {
		if i == 0 || command.Group != commands[i-1].Group {
			out.request("SH %s", escape(strings.ToUpper(cmp.Or(command.Group, "Commands"))))
		}
		out.command(command.Name, command)
	}

	out.request("SH EXIT STATUS")
	out.text("0 on success. A failure prints its cause and exits 1.")
	out.request("SH SEE ALSO")
	out.text("/usr/share/doc/" + program.Name + "/README.md")
	return out.String()
}

func usage(path string, command Command) string {
	words := []string{path}
	if len(command.Flags) > 0 {
		words = append(words, "[flags]")
	}
	if len(command.Commands) > 0 {
		words = append(words, "COMMAND")
	}
	for _, argument := range command.Arguments {
		word := argument.Names[0]
		if argument.Repeated {
			word += "..."
		}
		if !argument.Required {
			word = "[" + word + "]"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

type roff struct{ strings.Builder }

var escape = strings.NewReplacer(`\`, `\e`, `-`, `\-`, `'`, `\(aq`, `"`, `\(dq`, "`", `\(ga`).Replace

func (r *roff) request(format string, args ...any) { fmt.Fprintf(r, "."+format+"\n", args...) }

// text writes one line, which a leading dot cannot turn into a request.
func (r *roff) text(line string) { fmt.Fprintf(r, "\\&%s\n", escape(line)) }

func (r *roff) command(path string, command Command) {
	r.request(`SS "%s"`, escape(usage(path, command)))
	r.text(command.Help)
	r.values(slices.Concat(command.Arguments, command.Flags))
	r.detail(command.Detail)
	for _, sub := range command.Commands {
		r.command(path+" "+sub.Name, sub)
	}
}

func (r *roff) values(values []Value) {
	for _, value := range values {
		r.request("TP")
		r.request(`BI "%s" " %s"`, escape(strings.Join(value.Names, ", ")), escape(value.Placeholder))
		r.text(value.Help)
		if value.Default != "" {
			r.text("The default is " + value.Default + ".")
		}
		if value.Required && value.Placeholder != "" {
			r.text("Required.")
		}
	}
}

// detail writes a command's long help. As in kong, a blank line separates
// paragraphs, and an indented paragraph is an example.
func (r *roff) detail(detail string) {
	for paragraph := range strings.SplitSeq(detail, "\n\n") {
		if paragraph == "" {
			continue
		}
		example := strings.HasPrefix(paragraph, "\t") || strings.HasPrefix(paragraph, " ")
		r.request("PP")
		for line := range strings.Lines(paragraph) {
			if example {
				r.request(`IP "" 4`)
				r.request("PD 0")
			}
			r.text(strings.TrimSpace(line))
		}
		r.request("PD")
	}
}

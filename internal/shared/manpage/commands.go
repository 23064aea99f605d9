package manpage

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/alecthomas/kong"
)

// Commands are the subcommands that a program gains by embedding this in its definition.
type Commands struct {
	Manual     manualCmd     `cmd:"" help:"Print the manual page, for man(1)."`
	Completion completionCmd `cmd:"" help:"Print a script that completes commands in a shell."`
	Complete   completeCmd   `cmd:"" hidden:"" help:"List what may follow these words. The completion scripts call it."`
}

type manualCmd struct {
	JSON bool `name:"json" help:"Print the commands and their flags as JSON instead."`
}

func (c manualCmd) Run(cli *kong.Context) error {
	program := outline(cli.Model.Node)
	if c.JSON {
		return json.NewEncoder(cli.Stdout).Encode(program)
	}
	_, err := io.WriteString(cli.Stdout, page(program))
	return err
}

type completionCmd struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish. The package installs all three."`
}

func (c completionCmd) Run(cli *kong.Context) error {
	_, err := io.WriteString(cli.Stdout, strings.ReplaceAll(scripts[c.Shell], "PROGRAM", cli.Model.Name))
	return err
}

type completeCmd struct {
	Words []string `arg:"" help:"What follows the program's name, up to the cursor."`
}

func (c completeCmd) Run(cli *kong.Context) error {
	_, err := io.WriteString(cli.Stdout, strings.Join(append(complete(outline(cli.Model.Node), c.Words), ""), "\n"))
	return err
}

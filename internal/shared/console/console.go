// Package console parses the command line, asks questions and prints results, for both programs.
package console

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"fancash-kiosk/internal/shared/program"
)

// Main runs a program until it ends or gets SIGINT or SIGTERM, and exits non-zero on an error.
func Main(name program.Name, run func(ctx context.Context) error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	err := run(ctx)
	stop()
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
}

// Parse fills a definition for kong from the arguments, and returns the command that they name.
func Parse[T any](ctx context.Context, name program.Name, cli *T, description string, args []string, stdout, stderr io.Writer) (*kong.Context, error) {
	parser, err := kong.New(cli,
		kong.Name(string(name)),
		kong.Description(description),
		kong.Writers(stdout, stderr),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.BindTo(ctx, (*context.Context)(nil)))
	if err != nil {
		return nil, err
	}
	putNameInHelp(parser.Model.Node, name)
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	if err != nil {
		return nil, fmt.Errorf("%w (see %s --help)", err, name)
	}
	return command, nil
}

// putNameInHelp puts the program's name where a command's long help says
// "${program}". kong does that only for the help in struct tags.
func putNameInHelp(command *kong.Node, name program.Name) {
	command.Detail = strings.ReplaceAll(command.Detail, "${program}", string(name))
	for _, child := range command.Children {
		putNameInHelp(child, name)
	}
}

// PrintJSON prints indented JSON, since people read it too.
func PrintJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// PrintVersion is the version command.
func PrintVersion(w io.Writer, name program.Name, version string) error {
	_, err := fmt.Fprintf(w, "%s %s (%s, %s/%s)\n", name, version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}

// Command fancash-kiosk takes FanCash at a checkout lane.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"
)

// commands is the command line. Each field is a subcommand in the file of its name.
type commands struct {
	Config string `help:"The settings file." default:"/etc/fancash-kiosk/config.toml" placeholder:"FILE"`

	Decode  decodeCmd  `cmd:"" help:"Read the QR code in image files, as the camera would."`
	Version versionCmd `cmd:"" help:"Print the version."`
}

// invocation is what every subcommand's Run method receives.
type invocation struct {
	configPath     string
	stdin          io.Reader
	stdout, stderr io.Writer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := execute(ctx, os.Args[1:], &invocation{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr})
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "fancash-kiosk:", err)
		os.Exit(1)
	}
}

func execute(ctx context.Context, args []string, inv *invocation) error {
	var cli commands
	parser, err := kong.New(&cli,
		kong.Name("fancash-kiosk"),
		kong.Description("Takes FanCash at a checkout lane."),
		kong.Writers(inv.stdout, inv.stderr),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.BindTo(ctx, (*context.Context)(nil)))
	if err != nil {
		return err
	}
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	if err != nil {
		return fmt.Errorf("%w (see fancash-kiosk --help)", err)
	}
	inv.configPath = cli.Config
	return command.Run(inv)
}

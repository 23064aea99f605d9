// Command fancash-kiosk takes FanCash at a checkout lane.
package main

import (
	"context"
	"io"
	"os"

	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/manpage"
	"fancash-kiosk/internal/shared/program"
)

// commands is the command line. Each field is a subcommand in the file of
// its name, here or in package managercmd.
type commands struct {
	Config string `help:"The settings file." default:"/etc/fancash-kiosk/config.toml" placeholder:"FILE"`

	Run  runCmd  `cmd:"" help:"Run the daemon."`
	Demo demoCmd `cmd:"" help:"Run the daemon with a pretend Fanatics and a simulated camera."`

	Status    statusCmd            `cmd:"" group:"For managers:" help:"Show the link, the camera, the queue and any warnings."`
	Log       managercmd.Log       `cmd:"" group:"For managers:" help:"List or find sales, or show one with its history."`
	Report    managercmd.Report    `cmd:"" group:"For managers:" help:"Add up a day's sales."`
	Movements managercmd.Movements `cmd:"" group:"For managers:" help:"List the money that moved: each capture and each refund."`
	Close     managercmd.Close     `cmd:"" group:"For managers:" help:"Close the books, or print an earlier close."`
	Sync      syncCmd              `cmd:"" group:"For managers:" help:"Try the queued sales now."`
	Cancel    managercmd.Cancel    `cmd:"" group:"For managers:" help:"Withdraw a sale that was just made."`
	Refund    managercmd.Refund    `cmd:"" group:"For managers:" help:"Give back part or all of a sale."`
	Retry     managercmd.Retry     `cmd:"" group:"For managers:" help:"Try again to collect a sale that was lost, or send a doubtful refund again."`
	Resolve   managercmd.Resolve   `cmd:"" group:"For managers:" help:"Close what needs attention, with who and why."`
	Staff     managercmd.Staff     `cmd:"" group:"For managers:" help:"List, add and remove named managers."`
	Backup    backupCmd            `cmd:"" group:"For managers:" help:"Copy the journal, also while the daemon runs."`

	Setup   setupCmd   `cmd:"" group:"For field techs:" help:"Write the config, the secret, the till's token and the manager's PIN."`
	Till    tillCmd    `cmd:"" group:"For field techs:" help:"List, add and remove named tills."`
	Doctor  doctorCmd  `cmd:"" group:"For field techs:" help:"Check the installation, and say how to mend what fails."`
	Aim     aimCmd     `cmd:"" group:"For field techs:" help:"Show live how well the camera reads a code, and what to change."`
	Repair  repairCmd  `cmd:"" group:"For field techs:" help:"Salvage a damaged journal into a new file."`
	Adopt   adoptCmd   `cmd:"" group:"For field techs:" help:"Say that a journal from another machine or lane is the only copy."`
	Join    joinCmd    `cmd:"" group:"For field techs:" help:"Join a venue's hub, with the line that fancash-hub invite prints."`
	Leave   leaveCmd   `cmd:"" group:"For field techs:" help:"Leave the hub, and stand alone again."`
	Certify certifyCmd `cmd:"" group:"For field techs:" help:"Try our assumptions about Fanatics on the real service."`
	Link    linkCmd    `cmd:"" group:"For field techs:" help:"Print the address at which customers get their code."`
	Decode  decodeCmd  `cmd:"" group:"For field techs:" help:"Read the QR code in image files, as the camera would."`
	Screen  screenCmd  `cmd:"" group:"For field techs:" help:"Run the browser for a screen, and bring back a page that crashes."`
	Version versionCmd `cmd:"" group:"For field techs:" help:"Print the version."`

	AllowKeyboard allowKeyboardCmd `cmd:"" hidden:"" help:"Give the service the keyboard-mode scanner in the config."`

	manpage.Commands
}

// invocation is what every subcommand's Run method receives.
type invocation struct {
	configPath     string
	stdin          io.Reader
	stdout, stderr io.Writer
}

func (inv *invocation) prompter() *console.Prompter {
	return console.NewPrompter(inv.stdin, inv.stderr)
}

func main() {
	console.Main(program.Kiosk, func(ctx context.Context) error {
		return execute(ctx, os.Args[1:], &invocation{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr})
	})
}

func execute(ctx context.Context, args []string, inv *invocation) error {
	var cli commands
	command, err := console.Parse(ctx, program.Kiosk, &cli, "Takes FanCash at a checkout lane.", args, inv.stdout, inv.stderr)
	if err != nil {
		return err
	}
	inv.configPath = cli.Config
	return command.Run(inv, inv.managerEnv())
}

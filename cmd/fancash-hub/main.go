// Command fancash-hub joins a venue's lanes: one view, shared caps, and refunds from any lane.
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

// version is set by the Makefile.
var version = "dev"

// commands is the command line. Each field is a subcommand in the file of
// its name, here or in package managercmd.
type commands struct {
	Config string `help:"The settings file." default:"/etc/fancash-hub/config.toml" placeholder:"FILE"`

	Run  runCmd  `cmd:"" help:"Run the daemon."`
	Demo demoCmd `cmd:"" help:"Run the daemon with a pretend Fanatics and simulated lanes."`

	Status    statusCmd            `cmd:"" group:"For managers:" help:"Show the lanes' state, the venue's exposure and any warnings."`
	Lanes     lanesCmd             `cmd:"" group:"For managers:" help:"List the lanes, those in trouble first."`
	Log       managercmd.Log       `cmd:"" group:"For managers:" help:"List or find sales, or show one with its history."`
	Report    managercmd.Report    `cmd:"" group:"For managers:" help:"Add up a day's sales."`
	Movements managercmd.Movements `cmd:"" group:"For managers:" help:"List the money that moved: each capture and each refund."`
	Close     managercmd.Close     `cmd:"" group:"For managers:" help:"Close the venue's books, or print an earlier close."`
	Cancel    managercmd.Cancel    `cmd:"" group:"For managers:" help:"Withdraw a sale that was just made."`
	Refund    managercmd.Refund    `cmd:"" group:"For managers:" help:"Give back part or all of any lane's sale."`
	Retry     managercmd.Retry     `cmd:"" group:"For managers:" help:"Try again to collect a sale that was lost, or send a doubtful refund again."`
	Resolve   managercmd.Resolve   `cmd:"" group:"For managers:" help:"Close what needs attention, with who and why."`
	Assign    assignCmd            `cmd:"" group:"For managers:" help:"Put a lane in a stand, or take it out."`
	Retire    retireCmd            `cmd:"" group:"For managers:" help:"Take over the sales of a lane that is dead, replaced or has left."`
	Resume    resumeCmd            `cmd:"" group:"For managers:" help:"Have a restored hub stop waiting for lanes that will not come back."`
	Staff     managercmd.Staff     `cmd:"" group:"For managers:" help:"List, add and remove named managers."`

	Setup       setupCmd       `cmd:"" group:"For field techs:" help:"Write the config, the secrets and the certificate for browsers."`
	Invite      inviteCmd      `cmd:"" group:"For field techs:" help:"Print the line with which lanes join."`
	Invitations invitationsCmd `cmd:"" group:"For field techs:" help:"List or withdraw the open invitations."`
	Revoke      revokeCmd      `cmd:"" group:"For field techs:" help:"Shut a lane out at once."`
	Doctor      doctorCmd      `cmd:"" group:"For field techs:" help:"Check the installation, and say how to mend what fails."`
	Backup      backupCmd      `cmd:"" group:"For field techs:" help:"Copy the database, also while the daemon runs."`
	Restore     restoreCmd     `cmd:"" group:"For field techs:" help:"Fill a new database from a backup."`
	Version     versionCmd     `cmd:"" group:"For field techs:" help:"Print the version."`

	manpage.Commands
}

// invocation is what every subcommand's Run method receives.
type invocation struct {
	configPath     string
	stdout, stderr io.Writer
	prompter       *console.Prompter
}

func main() {
	console.Main(program.Hub, func(ctx context.Context) error {
		var cli commands
		command, err := console.Parse(ctx, program.Hub, &cli, "Joins a venue's FanCash lanes.", os.Args[1:], os.Stdout, os.Stderr)
		if err != nil {
			return err
		}
		inv := &invocation{cli.Config, os.Stdout, os.Stderr, console.NewPrompter(os.Stdin, os.Stderr)}
		return command.Run(inv, inv.managerEnv(ctx))
	})
}

type versionCmd struct{}

func (versionCmd) Run(inv *invocation) error {
	return console.PrintVersion(inv.stdout, program.Hub, version)
}

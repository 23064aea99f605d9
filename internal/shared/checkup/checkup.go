// Package checkup has the doctor command, and the checks that a lane and a hub share. They change nothing.
package checkup

import (
	"fmt"
	"io"
	"strings"

	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/console"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
)

// Verdict is how a check ended.
type Verdict string

// The verdicts. Only Fail makes doctor exit non-zero.
const (
	OK      Verdict = "ok"
	Warn    Verdict = "warn"
	Fail    Verdict = "FAIL"
	Skipped Verdict = "skip"
)

// Finding is the result of one check.
type Finding struct {
	Check   string  `json:"check"`
	Verdict Verdict `json:"verdict"`
	Message string  `json:"message"` // with the remedy, if there is something to fix
}

// Exam is one run of the checks.
type Exam struct {
	Program    program.Name
	ConfigPath string
	Config     *settings.Config
	Secrets    service.Secrets
	report     func(Finding)
	reported   []warning.Code // the warnings whose problem a check has reported
}

// Say reports a finding. Each line of the message becomes a finding of its own.
func (e *Exam) Say(check string, verdict Verdict, format string, args ...any) {
	for line := range strings.SplitSeq(fmt.Sprintf(format, args...), "\n") {
		e.report(Finding{check, verdict, line})
	}
}

// Command is doctor's flags and help, for kong.
type Command struct {
	JSON bool `help:"Print JSON, for scripts."`
}

// Help gives kong the command's long help.
func (Command) Help() string {
	return "Works with the daemon running or stopped, changes nothing and moves no money. Exits non-zero if a check fails."
}

// Examine runs the checks and prints their findings. It returns an error if any check fails.
func (c Command) Examine(w io.Writer, name program.Name, configPath string, checks func(*Exam)) error {
	var findings []Finding
	failures := 0
	checks(&Exam{Program: name, ConfigPath: configPath, report: func(f Finding) {
		findings = append(findings, f)
		if f.Verdict == Fail {
			failures++
		}
		if !c.JSON {
			fmt.Fprintf(w, "%-4s  %-11s  %s\n", f.Verdict, f.Check, books.Printable(f.Message))
		}
	}})
	if c.JSON {
		if err := console.PrintJSON(w, findings); err != nil {
			return err
		}
	}
	if failures > 0 {
		return fmt.Errorf("checks that failed: %d", failures)
	}
	return nil
}

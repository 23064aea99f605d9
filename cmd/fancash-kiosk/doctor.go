package main

import (
	"context"
	"fmt"

	"fancash-kiosk/internal/app/books"
	"fancash-kiosk/internal/tech/doctor"
)

type doctorCmd struct{ jsonFlag }

func (doctorCmd) Help() string {
	return "Works with the daemon running or stopped, changes nothing and moves no money. Exits non-zero if a check fails."
}

func (c doctorCmd) Run(ctx context.Context, inv *invocation) error {
	var findings []doctor.Finding
	failures := 0
	doctor.Run(ctx, inv.configPath, version, func(f doctor.Finding) {
		findings = append(findings, f)
		if f.Verdict == doctor.Fail {
			failures++
		}
		if !c.JSON {
			fmt.Fprintf(inv.stdout, "%-4s  %-11s  %s\n", f.Verdict, f.Check, books.Printable(f.Message))
		}
	})
	if c.JSON {
		if err := printJSON(inv.stdout, findings); err != nil {
			return err
		}
	}
	if failures > 0 {
		return fmt.Errorf("checks that failed: %d", failures)
	}
	return nil
}

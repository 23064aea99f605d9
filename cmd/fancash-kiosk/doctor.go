package main

import (
	"context"

	"fancash-kiosk/internal/kiosk/doctor"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/program"
)

type doctorCmd struct{ checkup.Command }

func (c doctorCmd) Run(ctx context.Context, inv *invocation) error {
	return c.Examine(inv.stdout, program.Kiosk, inv.configPath, func(e *checkup.Exam) { doctor.Run(ctx, e, version) })
}

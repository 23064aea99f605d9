package main

import (
	"context"

	"fancash-kiosk/internal/tech/checkup"
	"fancash-kiosk/internal/tech/doctor"
)

type doctorCmd struct{ checkup.Command }

func (c doctorCmd) Run(ctx context.Context, inv *invocation) error {
	return c.Examine(inv.stdout, inv.configPath, func(e *checkup.Exam) { doctor.Run(ctx, e, version) })
}

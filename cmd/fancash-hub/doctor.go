package main

import (
	"context"

	"fancash-kiosk/internal/tech/checkup"
	"fancash-kiosk/internal/tech/hubdoctor"
)

type doctorCmd struct{ checkup.Command }

func (c doctorCmd) Run(ctx context.Context, inv *invocation) error {
	return c.Examine(inv.stdout, inv.configPath, func(e *checkup.Exam) { hubdoctor.Run(ctx, e) })
}

package main

import (
	"context"

	"fancash-kiosk/internal/hub/doctor"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/program"
)

type doctorCmd struct {
	checkup.Command
	TestAlert bool `help:"Also post a test message to alerts.webhook_url."`
}

func (c doctorCmd) Run(ctx context.Context, inv *invocation) error {
	return c.Examine(inv.stdout, program.Hub, inv.configPath, func(e *checkup.Exam) { doctor.Run(ctx, e, c.TestAlert) })
}

package doctor

import (
	"context"
	"os"

	"fancash-kiosk/internal/hub/alerts"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/checkup"
)

func (e *exam) checkAlerts(ctx context.Context, sendTest bool) {
	const check = "alerts"
	if e.hub.WebhookURL == "" {
		verdict := checkup.Skipped
		if sendTest {
			verdict = checkup.Fail
		}
		e.Say(check, verdict, "there is no alerts.webhook_url, so the hub tells nobody of trouble; set it with: sudo fancash-hub setup --webhook-url-file -")
		return
	}
	if info, err := os.Stat(e.ConfigPath); err == nil && info.Mode().Perm()&0o004 != 0 {
		e.Say(check, checkup.Warn, "every user of this machine can read the webhook's address in %[1]s; run: chgrp %[2]s %[1]s && chmod 640 %[1]s", e.ConfigPath, e.Program)
	}
	if !sendTest {
		e.Say(check, checkup.OK, "a webhook is set; to try it, run: sudo fancash-hub doctor --test-alert")
		return
	}
	webhook := alerts.Webhook{URL: e.hub.WebhookURL}
	if err := webhook.SendTest(ctx, server.AlertSite(&e.hub)); err != nil {
		e.Say(check, checkup.Fail, "the webhook did not take a test alert: %v; check alerts.webhook_url, and this machine's way to the internet", err)
		return
	}
	e.Say(check, checkup.OK, "the webhook took a test alert")
}

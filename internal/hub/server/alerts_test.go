package server_test

import (
	"fmt"
	"slices"
	"testing"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/standin/stadium"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestAlertsNameEachCauseOnceAndLeaveOutNoticesAndOldReports(t *testing.T) {
	if testing.Short() {
		t.Skip("left out under -short")
	}
	t.Parallel()
	receiver, err := stadium.ReceiveAlerts(nil)
	kt.Must(t, err)
	t.Cleanup(receiver.Close)
	h := hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, func(opts *server.Options, _ *stadium.Stadium) {
		opts.Config.WebhookURL = sale.Secret(receiver.URL)
	})
	refused := protocol.Warning{Code: "credentials_refused", Severity: "critical"}
	for name, warnings := range map[string][]protocol.Warning{
		"9": {refused}, "10": {refused, {Code: "clock_wrong", Severity: "notice"}},
		"newer":  {{Code: "on_fire", Severity: "warning"}},
		"silent": {{Code: "camera_lost", Severity: "warning"}},
	} {
		kt.Must(t, h.Join(name).Report(protocol.Status{Warnings: warnings}))
	}
	h.Silence("silent")
	kt.Must(t, h.Join("closed").ShutDown())
	h.Silence("closed")

	kt.Eventually(t, "three alerts have come", func() bool { return len(receiver.Alerts()) >= 3 })
	var got []string
	for _, a := range receiver.Alerts() {
		got = append(got, fmt.Sprint(a.Code, " ", a.Severity, " ", a.Lanes))
	}
	slices.Sort(got)
	equal(t, "the alerts", got, []string{"credentials_refused critical [9 10]", "lane_silent critical [silent]", "lanes_degraded warning [newer]"})
}

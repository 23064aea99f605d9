package server_test

import (
	"fmt"
	"strings"
	"testing"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/testkit/hubtest"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestTwelveClosedLanesDoNotHideTheOneThatLostItsCamera(t *testing.T) {
	t.Parallel()
	h := hubtest.Start(t, database.Options{Dir: inmemory.Dir(t)}, nil)
	noCamera := []protocol.Warning{{Code: "camera_lost", Severity: "warning", Message: "The camera is not working: it is unplugged"}}
	for i := range 12 {
		l := h.Join(fmt.Sprint(i + 1))
		// A lane's last report can be older than its last upload.
		kt.Must(t, l.Report(protocol.Status{Version: "1.3.9", Link: "down", Unsettled: 1, Behind: true, Warnings: noCamera}))
		kt.Must(t, l.ShutDown())
		h.Silence(l.Name)
	}
	kt.Must(t, h.Join("13").Report(protocol.Status{Version: "1.10.0", Link: "up", Warnings: noCamera}))

	lanes := kt.As[server.Lanes](t, h.Get("/v1/lanes")).Lanes
	if first := lanes[0]; first.Lane != "13" || first.Trouble != server.Degraded || first.Closed || first.VersionBehind {
		t.Errorf("the first lane is %+v", first)
	}
	for _, l := range lanes[1:] {
		if !l.Closed || !l.VersionBehind || l.Silent || l.Behind || l.Trouble != server.Fine || len(l.Warnings)+l.Queue.Unsettled > 0 {
			t.Errorf("a closed lane is %+v", l)
		}
	}
	status := kt.As[server.Status](t, h.Get("/v1/status"))
	equal(t, "the counts", status.Venue.Lanes, server.LaneCounts{Active: 13, Closed: 12, Trouble: 1})
	equal(t, "the possible risk", status.Venue.Exposure.Alone, 0)
	if w := status.Warnings; len(w) != 1 || !strings.Contains(w[0].Message, "lane 13: No camera.") {
		t.Errorf("the warnings are %+v", w)
	}
	equal(t, "the lanes that a close lacks", len(kt.As[books.Close](t, h.Post("/v1/closes", nil)).Unheard), 0)
	kt.Eventually(t, "the metrics count the closed lanes", func() bool {
		return strings.Contains(string(h.Get("/metrics").Body), "\nfancash_hub_lanes_closed 12\n")
	})
}

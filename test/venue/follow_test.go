package venue_test

import (
	"bytes"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/server"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/standin/sandbox"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func awaitWarning(k *kt.Kiosk, code warning.Code, words string) {
	k.T.Helper()
	kt.Eventually(k.T, "the lane warns of "+words, func() bool {
		return slices.ContainsFunc(k.Status().Warnings, func(w warning.Warning) bool { return w.Code == code && strings.Contains(w.Message, words) })
	})
}

func TestAMistakeAtTheHubStopsNoLane(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "").start()
	h.change("sale.hold_wait", "20s", "site.name", "Park")
	k := install(t, fanatics, h.invite(), "1")

	h.changeSecret("mistyped")
	kt.Eventually(t, "the hub holds its settings back", func() bool { return strings.Contains(k.Status().Hub.Settings.Cause, "holds its settings back") })
	sellOnline(k, "1")

	h.changeSecret(sandbox.ClientSecret)
	h.change("fanatics.loyalty_url", "http://"+freeAddress(t), "addresses", freeAddress(t))
	awaitWarning(k, warning.SettingsFailed.Code, "cannot reach Fanatics")
	h.awaitSettings(protocol.SettingsFailed, 1)
	sellOnline(k, "1")

	h.change("fanatics.loyalty_url", fanatics.URL, "site.name", "Mended")
	h.awaitSettings(protocol.SettingsCurrent, 1)
	h.signal(syscall.SIGKILL)
	k.Stop()
	if name := k.StartOnline().Status().Site.Name; name != "Mended" {
		t.Errorf("after a restart without the hub, the site's name is %q", name)
	}
	if shown := k.Command("status").Stdout; !strings.Contains(shown, "site, fanatics, sale.hold_wait, client_secret, managers") {
		t.Errorf("status says:\n%s", shown)
	}
}

func TestASettingWaitsForTheSaleThatIsUnderWay(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "").start()
	k := install(t, fanatics, h.invite(), "1")
	h.awaitSettings(protocol.SettingsCurrent, 1)
	waiting := kt.As[books.Sale](t, k.Post("/v1/sales?wait=0s", kt.Body{"amount": "5"}))
	h.change("site.name", "Later")
	kt.Eventually(t, "the lane has the new settings", func() bool { return strings.Contains(k.Status().Hub.Settings.Cause, "finishing a sale") })
	if name := k.Status().Site.Name; name != "" {
		t.Errorf("in the middle of a sale the site's name became %q", name)
	}
	k.Post("/v1/sales/"+string(waiting.ID)+"/cancel", kt.Body{})
	kt.Eventually(t, "the lane has the new name", func() bool { return k.Status().Site.Name == "Later" })
}

func TestALaneThatIsPutInTestModeFollowsNothingUntilItIsMended(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "").start()
	h.change("site.name", "Park")
	k := newLane(t, fanatics, "1").Set("fanatics.test_transactions", "true")
	if result := k.Command("join", h.invite()); !strings.Contains(result.Stderr, "fanatics.test_transactions") {
		t.Fatalf("join gave %+v", result)
	}
	k.Set("fanatics.test_transactions", "false").Join(h.invite())
	k.StartOnline()
	h.awaitSettings(protocol.SettingsCurrent, 1)
	k.Stop()

	k.Set("fanatics.test_transactions", "true").StartOnline()
	awaitWarning(k, warning.LaneDiffers.Code, "fanatics.test_transactions")
	h.awaitSettings(protocol.SettingsOwn, 1)
	sellOnline(k, "40")
	if name := k.Status().Site.Name; name != "" || !fanatics.Ledger()[0].Test {
		t.Errorf("the lane has followed the hub: its site's name is %q", name)
	}
	k.Stop()

	k.Set("fanatics.test_transactions", "false").StartOnline()
	h.awaitSettings(protocol.SettingsCurrent, 1)
	sellOnline(k, "1")
	kt.Eventually(t, "the hub has the real sale alone", func() bool { return get[books.Close](h, "/v1/closes/next").Captured == sale.Dollar })

	k.Command("leave")
	kt.Eventually(t, "the lane has its own settings again", func() bool { return k.Status().Site.Name == "" })
	if left := settings.ReadFollowed(k.StateDir); left.ClientSecret != "" || left.Managers.HasManager() {
		t.Error("a lane that has left keeps the hub's secret or its managers")
	}
}

func TestALanesOwnManagerChangesOnlyThatLanesSales(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "").start()
	k, other := install(t, fanatics, h.invite(), "1"), install(t, fanatics, h.invite(), "2")
	kt.Run(t, "1111\n", "staff", "add", "Manager 1", "--config", k.ConfigPath)
	session, dollar := signIn(k, "Manager 1", "1111"), kt.Body{"amount": "1"}
	others := sellOnline(other, "5")
	kt.Eventually(t, "the hub has the sale", func() bool { return get[books.Close](h, "/v1/closes/next").Captured == 5*sale.Dollar })
	if code := onPage(k, session, "/sales/"+string(others)+"/refunds", dollar).Code(); code != sale.ReasonNotHubManager {
		t.Errorf("another lane's sale gives %q", code)
	}
	own := "/sales/" + string(sellOnline(k, "5")) + "/refunds"
	if reply := onPage(k, session, own, dollar); reply.Status/100 != 2 {
		t.Errorf("the lane's own sale gives %s", reply.Body)
	}
	h.says("Added", "staff", "add", "manager 1", "--pin-file", h.file("pin"))
	h.says("Removed", "staff", "remove", "manager 1")
	kt.Eventually(t, "the name is removed at the lane", func() bool { return !strings.Contains(strings.ToLower(k.Command("staff").Stdout), "manager 1") })
	if reply := onPage(k, session, own, dollar); reply.Status != http.StatusUnauthorized {
		t.Errorf("a removed manager's refund gets %d", reply.Status)
	}
}

func TestAnInvitationCanKeepTheSecretOffALaneAndBeWithdrawn(t *testing.T) {
	t.Parallel()
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	h := setUp(t, fanatics, "").start()
	h.change("sale.hold_wait", "20s")
	invitation := kt.As[server.Invitation](t, h.do(http.MethodPost, "/v1/invitations", kt.Body{"uses": 5, "no_secret": true}))
	k := install(t, fanatics, "“"+invitation.Token+"”.", "1")
	sellOnline(k, "5")
	k.Stop()
	kt.Must(t, os.WriteFile(filepath.Join(k.Dir, "client-secret"), []byte("a thief's guess"), 0o600)) // the lane then asks for the hub's
	k.Start()
	kt.Eventually(t, "the lane has heard the hub", func() bool { return k.Status().Hub.Settings.State == protocol.SettingsCurrent })
	kt.Must(t, filepath.WalkDir(k.Dir, func(path string, _ fs.DirEntry, err error) error {
		if content, _ := os.ReadFile(path); bytes.Contains(content, []byte(sandbox.ClientSecret)) {
			t.Errorf("%s holds the secret", path)
		}
		return err
	}))

	h.says("1 of 5", "invitations")
	h.says("No more lanes", "invitations", "withdraw", invitation.ID)
	late := kt.NewEmpty(t, fanatics)
	if result := late.Command("join", invitation.Token, "--lane", "2", "--state-dir", late.StateDir); !strings.Contains(result.Stderr, "withdrawn") {
		t.Errorf("join gave %+v", result)
	}
}

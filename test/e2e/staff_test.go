package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fancash-kiosk/internal/shared/books"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func addManager(k *kt.Kiosk, name, pin string) kt.Result {
	k.T.Helper()
	return kt.Run(k.T, pin+"\n", "staff", "add", name, "--config", k.ConfigPath)
}

// onManagersPage sends a request as the page does, in the session that a sign-in's reply began.
func onManagersPage(k *kt.Kiosk, session kt.Reply, method, path string, body kt.Body) kt.Reply {
	k.T.Helper()
	req := kt.NewRequest(method, k.URL+"/manager/api"+path, body)
	req.Header.Del("Authorization")
	req.Header.Set("Content-Type", "application/json")
	if cookie, err := http.ParseSetCookie(session.Header.Get("Set-Cookie")); err == nil {
		req.AddCookie(cookie)
	}
	return k.Do(req)
}

func signInAs(k *kt.Kiosk, name, pin string) kt.Reply {
	k.T.Helper()
	return onManagersPage(k, kt.Reply{}, http.MethodPost, "/session", kt.Body{"name": name, "pin": pin})
}

func TestOnlyAManagersOwnPINPutsTheirBareNameInAHistory(t *testing.T) {
	if testing.Short() {
		t.Skip("bcrypt is slow under the race detector")
	}
	k := newKiosk(t).StartOnline()
	refunds := "/sales/" + string(sellAs(k, "", "", "20").ID) + "/refunds"
	dollar := kt.Body{"amount": "1", "by": "manager 1"}
	expectBy := func(reply kt.Reply, want string) {
		t.Helper()
		if all := kt.As[books.Sale](t, reply).Refunds; all[len(all)-1].By != want {
			t.Errorf("the refund is by %q, want %q", all[len(all)-1].By, want)
		}
	}
	shared := signInAs(k, "Manager 1", kt.PIN)
	expectBy(onManagersPage(k, shared, http.MethodPost, refunds, dollar), "Manager 1")

	expectExit(t, addManager(k, "Manager 1", "12"), 1, "4 to 12 digits")
	expectExit(t, addManager(k, "Manager (1)", "2468"), 1, "brackets")
	expectExit(t, addManager(k, "Manager 1", "2468"), 0, "Added")
	expectExit(t, k.Command("staff"), 0, "Manager 1")
	expectText(t, string(onManagersPage(k, shared, http.MethodGet, "/sales", nil).Code()), "unauthorized")
	expectText(t, string(signInAs(k, "Manager 1", kt.PIN).Code()), "wrong_pin")
	own := signInAs(k, " MANAGER 1", "2468")
	expectBy(onManagersPage(k, own, http.MethodPost, refunds, dollar), "Manager 1")
	expectBy(onManagersPage(k, signInAs(k, "Manager 2", kt.PIN), http.MethodPost, refunds, dollar), "Manager 2 (shared PIN)")
	expectBy(k.Post("/v1"+refunds, dollar), "manager 1 (no PIN)")
	expectBy(k.Post("/v1"+refunds, kt.Body{"amount": "1", "by": "Cashier 1"}), "Cashier 1")

	expectExit(t, k.Command("staff", "remove", "manager 1"), 0, "Removed")
	expectText(t, string(onManagersPage(k, own, http.MethodGet, "/sales", nil).Code()), "unauthorized")
	expectExit(t, k.Command("staff", "remove", "manager 1"), 1, "no manager is called")

	kt.Must(t, os.WriteFile(filepath.Join(k.Dir, "staff"), []byte("[{"), 0o600))
	expectText(t, string(signInAs(k, "Manager 1", kt.PIN).Body), "bad_staff_file", "move it away")
	expectExit(t, k.Command("doctor"), 1, "not a list of managers")
}

func TestALockOutSurvivesARestartAndAnotherManagersSignIn(t *testing.T) {
	if testing.Short() {
		t.Skip("bcrypt is slow under the race detector")
	}
	k := newKiosk(t)
	kt.Must(t, os.Remove(filepath.Join(k.Dir, "manager-pin")))
	expectExit(t, addManager(k, "Manager 1", "2468"), 0)
	expectExit(t, addManager(k, "Manager 2", "1357"), 0)
	k.Start()
	expectText(t, string(signInAs(k, "Manager 1", strings.Repeat("1", 13)).Body), "4 to 12 digits")
	expectText(t, string(signInAs(k, "Manager 3", "1357").Body), "No manager has that name")
	for range 4 {
		expectText(t, string(signInAs(k, "Manager 1", "0000").Code()), "wrong_pin")
	}
	expectText(t, string(signInAs(k, "Manager 2", "1357").Body), `"name":"Manager 2"`)
	expectText(t, string(signInAs(k, "Manager 1", "0000").Code()), "locked_out")
	k.Kill()
	k.Start()
	expectText(t, string(signInAs(k, "Manager 1", "2468").Code()), "locked_out")
	expectExit(t, addManager(k, "Manager 1", "9753"), 0, "new PIN")
	expectText(t, string(signInAs(k, "Manager 1", "9753").Body), `"name":"Manager 1"`)
}

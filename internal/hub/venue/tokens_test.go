package venue

import (
	"net/url"
	"testing"

	"fancash-kiosk/internal/core/link"
)

func TestTheHubChoosesTheScopesOfTheTokensThatItRelays(t *testing.T) {
	for grant, want := range map[string]string{"client_credentials": link.ServerScopes, "jwt_bearer": "", "refresh_token": ""} {
		form, err := tokenForm(url.Values{"grant_type": {grant, "password"}, "scope": {"fancash:auth"}, "audience": {"other"}})
		if err != nil || form.Get("scope") != want || form.Has("audience") || len(form["grant_type"]) != 1 {
			t.Errorf("for %s the hub asks %v, %v", grant, form, err)
		}
	}
}

package settings

import (
	"strings"
	"testing"

	"fancash-kiosk/redeem"
)

const hubText = `[site]
id = "park"
country_code = "USA"
subdivision = "NY"
[fanatics]
token_url = "https://id.example/token"
loyalty_url = "https://loyalty.example"
client_id = "hub"
redirect_uri = "https://shop.example/"
campaign_id = "7"
`

func TestAHubTakesItsOwnKeysAndNotALanes(t *testing.T) {
	h, err := ParseHub("hub.toml", "database = 'postgres://hub@db.example/venue'\n"+hubText+"[offline]\nmax_venue = 750\nmax_alone = 0\n[api]\nscreen_networks = ['192.0.2.0/24']")
	if err != nil || h.Database == "" || h.MaxVenue != 750*redeem.Dollar || h.MaxAlone != 0 || len(h.API.ScreenNetworks) != 1 {
		t.Errorf("got %+v, %v", h, err)
	}
	for text, want := range map[string]string{
		"site.lane = 3\n" + hubText:                                       `line 1: unknown key "site.lane"`,
		hubText + "[scanner]":                                             `unknown section "scanner"`,
		hubText + "[offline]\nmax_venue = 0":                              "offline.max_venue is no use as a cap",
		hubText + "[alerts]\nwebhook_url = 'chat.example/hunter2'":        "is not an address",
		hubText + "[alerts]\nwebhook_url = 'http://chat.example/hunter2'": "use https://",
		"database = 'db:hunter2@example'\n" + hubText:                     "is not a PostgreSQL address",
	} {
		if _, err := ParseHub("hub.toml", text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := Parse("lane.toml", "offline.max_venue = 1"); err == nil || !strings.Contains(err.Error(), "unknown key") {
		t.Errorf("a lane takes the venue's cap: %v", err)
	}
}

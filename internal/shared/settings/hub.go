package settings

import (
	"errors"
	"net/netip"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/redeem"
)

// Hub is a hub's checked configuration. In the embedded Config, the lane's name,
// the devices and the retention keep their defaults: a hub has no such keys.
type Hub struct {
	Config
	Database           redeem.Secret // a PostgreSQL address; empty for SQLite in StateDir
	MaxVenue, MaxAlone redeem.Amount
	WebhookURL         redeem.Secret // for alerts; empty for none
	Addresses          []string      // at which lanes reach the hub's processes, as host:port; may be empty

	// ForLanes has the keys that lanes follow, as far as the file sets them, each with its checked text.
	ForLanes map[string]string
}

// DefaultHub returns every default. Secret files are looked for in dir.
func DefaultHub(dir string) Hub {
	h := Hub{Config: Default(dir), MaxVenue: 5000 * redeem.Dollar, MaxAlone: 100 * redeem.Dollar}
	h.isHub = true
	h.Listen, h.StateDir = ":8471", "/var/lib/fancash-hub"
	h.API = API{
		TokenFile: filepath.Join(dir, "api-token"), TLSCertFile: filepath.Join(dir, hubCertFile), TLSKeyFile: filepath.Join(dir, "tls.key"),
	}
	return h
}

// LoadHub reads and checks a hub's file.
func LoadHub(path string) (Hub, error) { return load(program.Hub, path, ParseHub) }

// ParseHub checks a hub's text as if it stood in the file at path.
func ParseHub(path, text string) (Hub, error) {
	h, err := parse(path, text, DefaultHub, (*Hub).settings, func(*Hub) []mistake { return nil })
	if err == nil && h.API.ScreenNetworks == nil {
		h.API.ScreenNetworks = privateNetworks()
	}
	return h, err
}

// privateNetworks is a hub's default for api.screen_networks, so that managers' phones can connect.
func privateNetworks() (all []netip.Prefix) {
	for _, network := range []string{"10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7"} {
		all = append(all, netip.MustParsePrefix(network))
	}
	return all
}

// laneOnlyKeys are the keys that a hub lacks, in the sections that it shares with a lane.
var laneOnlyKeys = []string{"remote_listen", "site.lane", "api.tills_file", "api.remote_cert_file", "api.remote_key_file"}

// settings lists a hub's keys. The keys of a section must stay together, because
// a [Draft] writes them in this order.
func (h *Hub) settings(dir string) []setting {
	all := []setting{{key: "database", set: postgresAddress(&h.Database)}, {key: "addresses", set: hubAddresses(&h.Addresses)}}
	for _, s := range h.Config.settings(dir) {
		section, _, dotted := strings.Cut(s.key, ".")
		inHubSection := !dotted || slices.Contains([]string{"site", "fanatics", "offline", "sale", "api", "manager"}, section)
		if isFollowedKey(s.key) {
			s.set = h.keptForLanes(s)
		}
		if inHubSection && !slices.Contains(laneOnlyKeys, s.key) {
			all = append(all, s)
		}
		if s.key == "offline.max_total" {
			all = append(all, setting{key: "offline.max_venue", set: amount(&h.MaxVenue)}, setting{key: "offline.max_alone", set: amountOrZero(&h.MaxAlone)})
		}
	}
	return append(all, setting{key: "alerts.webhook_url", set: webhookURL(&h.WebhookURL)})
}

// keptForLanes returns a setter that also keeps the value in ForLanes.
func (h *Hub) keptForLanes(s setting) setter {
	return func(value string) error {
		if h.ForLanes == nil {
			h.ForLanes = map[string]string{}
		}
		h.ForLanes[s.key] = value
		return s.set(value)
	}
}

func hubAddresses(to *[]string) setter {
	return func(value string) error {
		*to = strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })
		if protocol.CheckAddresses(*to) != nil {
			return errors.New(`must list up to 8 addresses with their ports, like ["hub.example:8471", "10.0.0.5:8471"]`)
		}
		return nil
	}
}

// amountOrZero is [amount] for a cap that may be zero.
func amountOrZero(to *redeem.Amount) setter {
	return func(value string) error {
		if strings.Trim(value, "$0.") == "" && strings.Contains(value, "0") {
			*to = 0
			return nil
		}
		return amount(to)(value)
	}
}

func postgresAddress(to *redeem.Secret) setter {
	return func(value string) error {
		if u, err := url.Parse(value); err != nil || (u.Scheme != "postgres" && u.Scheme != "postgresql") {
			return errors.New(`is not a PostgreSQL address, like "postgres://fancash:PASSWORD@db.example/fancash" ` +
				`(write a password's @, / and # as %40, %2F and %23); leave it out for SQLite`)
		}
		*to = redeem.Secret(value)
		return nil
	}
}

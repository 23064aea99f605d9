package settings

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/redeem"
)

// FollowedFile is the file in the state directory that holds what a lane has taken from its hub. It may hold
// the client secret, so only its owner can read it, and backups do not include it.
const FollowedFile = "hub-settings.json"

// Followed is the content of [FollowedFile].
type Followed struct {
	// Agreed is the set-up in the lane's own config when that was last found to match the hub's. If a person
	// has changed it since, as by turning test mode on, the hub's settings must not override that in silence.
	Agreed       protocol.Setup    `json:"agreed,omitzero"`
	Values       map[string]string `json:"values,omitempty"` // the last good ones
	ClientSecret string            `json:"client_secret,omitempty"`
	Managers     pin.Roster        `json:"managers,omitzero"`
}

// ReadFollowed returns the zero value if the file is missing or damaged. The hub sends everything again.
func ReadFollowed(stateDir string) (f Followed) {
	text, err := os.ReadFile(filepath.Join(stateDir, FollowedFile))
	if err != nil || json.Unmarshal(text, &f) != nil {
		return Followed{}
	}
	return f
}

// Write replaces the file.
func (f Followed) Write(stateDir string) error {
	text, _ := json.MarshalIndent(f, "", "  ") // strings and dates always marshal
	return disk.WritePrivate(filepath.Join(stateDir, FollowedFile), text)
}

// isFollowedKey reports whether a lane takes a key from its hub's config. The [offline] keys travel as the caps.
func isFollowedKey(key string) bool {
	section, _, _ := strings.Cut(key, ".")
	return slices.Contains([]string{"site", "fanatics", "sale"}, section) && key != "site.lane" && key != "fanatics.client_secret_file"
}

// Follow returns a lane's config with its hub's settings laid over the lane's own. They replace the whole
// of [site] and [fanatics], and those [sale] keys that they have.
func Follow(lane *Config, f Followed) (*Config, error) {
	own := Own(lane)
	if len(f.Values) == 0 {
		return own, nil
	}
	c, defaults := *own, Default("")
	c.Site, c.Fanatics = defaults.Site, defaults.Fanatics
	c.Site.Lane, c.Fanatics.ClientSecretFile = own.Site.Lane, own.Fanatics.ClientSecretFile
	known := slices.DeleteFunc(c.settings(""), func(s setting) bool { return !isFollowedKey(s.key) })
	for key := range f.Values {
		if !slices.ContainsFunc(known, func(s setting) bool { return s.key == key }) {
			return nil, fmt.Errorf("this release does not know %.60q; upgrade fancash-kiosk", key)
		}
	}
	for _, s := range known {
		if s.required && f.Values[s.key] == "" {
			return nil, fmt.Errorf("%s is missing", s.key)
		}
		if err := s.checkAndSet(f.Values[s.key]); err != nil {
			return nil, err
		}
	}
	c.fromHub = &fromHub{own: own, values: f.Values, secret: redeem.Secret(f.ClientSecret)}
	return &c, nil
}

// fromHub is the part of a [Config] that says what [Follow] has done to it.
type fromHub struct {
	own    *Config
	values map[string]string
	secret redeem.Secret
}

// withFollowed returns the config that is in force at a lane whose own config is c.
func withFollowed(c *Config) *Config {
	f := ReadFollowed(c.StateDir)
	followed, err := Follow(c, f)
	if err != nil || (SetupOf(c) != f.Agreed && SetupOf(c) != SetupOf(followed)) {
		return c
	}
	return followed
}

// Own returns the config as the lane's own file has it.
func Own(c *Config) *Config {
	if c.fromHub != nil {
		return c.fromHub.own
	}
	return c
}

// SameFollowed reports whether two configs of one lane have the same settings from the hub.
func SameFollowed(a, b *Config) bool {
	if a.fromHub == nil || b.fromHub == nil {
		return a.fromHub == b.fromHub
	}
	return maps.Equal(a.fromHub.values, b.fromHub.values) && a.fromHub.secret == b.fromHub.secret
}

// SecretOf returns the client secret that is in force, given the one in the lane's own file. A lane whose own is empty holds none.
func SecretOf(c *Config, own redeem.Secret) redeem.Secret {
	if own == "" || c.fromHub == nil {
		return own
	}
	return cmp.Or(c.fromHub.secret, own)
}

// FromHub names the sections and keys of a config that come from the hub.
func FromHub(c *Config) (names []string) {
	if c.fromHub == nil {
		return nil
	}
	names = []string{"site", "fanatics"}
	for _, key := range slices.Sorted(maps.Keys(c.fromHub.values)) {
		if strings.HasPrefix(key, "sale.") {
			names = append(names, key)
		}
	}
	if c.fromHub.secret != "" {
		names = append(names, "client_secret")
	}
	return names
}

// SetupOf picks from a config the settings on which a lane and its hub must agree.
func SetupOf(cfg *Config) protocol.Setup {
	f := cfg.Fanatics
	return protocol.Setup{
		Site: cfg.Site.ID, TokenURL: f.TokenURL, LoyaltyURL: f.LoyaltyURL, ClientID: f.ClientID, CampaignID: f.CampaignID, TestTransactions: f.TestTransactions,
	}
}

package protocol

import "fancash-kiosk/internal/shared/pin"

// Settings are what a lane takes from its hub, beside the caps in [HubState].
type Settings struct {
	Revision Revision `json:"revision"`

	// Values are the hub's config keys that lanes follow, as in "site.name", each with its value as text.
	Values map[string]string `json:"values,omitempty"`
	// ClientSecret is a plain string, since a [sale.Secret] refuses to be marshalled. It is empty for a lane that holds no secret.
	ClientSecret string `json:"client_secret,omitempty"`
	// Withheld says that Values and ClientSecret are left out, since Fanatics has not accepted them from the hub.
	Withheld bool `json:"withheld,omitempty"`

	Addresses []string    `json:"addresses,omitempty"` // empty if the hub's config names none
	Managers  *pin.Roster `json:"managers,omitempty"`  // nil if the hub cannot read them
}

// Revision is a digest of [Settings].
type Revision string

// Follows asks for the hub's settings, with a request for news.
type Follows struct {
	Has      Revision `json:"has,omitempty"`       // the hub sends its settings only if they have another revision
	NoSecret bool     `json:"no_secret,omitempty"` // the hub then never sends the secret, until the lane joins again
}

// SettingsState is how a lane stands with its hub's settings.
type SettingsState string

// The states.
const (
	SettingsCurrent SettingsState = "current"
	SettingsBehind  SettingsState = "behind" // it has yet to get them, or to finish a sale
	SettingsFailed  SettingsState = "failed" // it cannot apply them, and keeps its last good ones
	SettingsOwn     SettingsState = "own"    // it follows none: it is set up differently, or is of an older release
)

// SettingsReport is the part of a lane's [Status] that is about its settings.
type SettingsReport struct {
	State    SettingsState `json:"state"`
	Revision Revision      `json:"revision,omitempty"` // of the last settings that the lane received
}

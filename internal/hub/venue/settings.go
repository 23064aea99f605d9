package venue

import (
	"context"
	"encoding/json"
	"slices"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// published holds each form in which lanes get the hub's settings.
type published struct {
	whole, withoutSecret protocol.Settings
	withheld             protocol.Settings // only the addresses and the managers
	accepted             bool              // see [Venue.fanaticsAccepts], as of the publication
}

// Publish sets what lanes take from the hub, and wakes them if that has changed. Call it every second or so,
// since it also notices when Fanatics has accepted the settings.
func (v *Venue) Publish(settings protocol.Settings) {
	next := &published{whole: withRevision(settings), accepted: v.fanaticsAccepts()}
	settings.ClientSecret = ""
	next.withoutSecret = withRevision(settings)
	settings.Values, settings.Withheld = nil, true
	next.withheld = withRevision(settings)
	if last := v.published.Swap(next); last == nil || last.whole.Revision != next.whole.Revision || last.accepted != next.accepted {
		v.notifyAllLanes()
		v.changed.Notify()
	}
}

func withRevision(settings protocol.Settings) protocol.Settings {
	text, _ := json.Marshal(settings) // strings and dates always marshal
	settings.Revision = protocol.Revision(sale.Digest(string(text)))
	return settings
}

// fanaticsAccepts reports whether the hub has tried its settings, and Fanatics has not refused its credentials.
// A mistyped secret thus reaches no lane. Each lane also tries a new address or secret before it switches.
func (v *Venue) fanaticsAccepts() bool {
	status := v.link.Status()
	return status.State != link.Unknown && !status.CredentialsRefused
}

func (p *published) inFull(noSecret bool) *protocol.Settings {
	if noSecret {
		return &p.withoutSecret
	}
	return &p.whole
}

// settingsFor returns the settings that a lane lacks, or nil.
func (v *Venue) settingsFor(m *member, follows *protocol.Follows) *protocol.Settings {
	p := v.published.Load()
	if p == nil || follows == nil || m.replaced {
		return nil
	}
	settings := p.inFull(m.noSecret || follows.NoSecret)
	if settings.Revision != follows.Has && !v.fanaticsAccepts() {
		settings = &p.withheld
	}
	if settings.Revision == follows.Has {
		return nil
	}
	return settings
}

func (v *Venue) settingsForNewLane(noSecret bool) (*protocol.Settings, error) {
	p := v.published.Load()
	if p == nil || len(p.whole.Values) == 0 || v.link.Status().CredentialsRefused {
		return nil, sale.Saying(sale.ReasonNotYet, "The hub has no working settings to give a new lane. Run fancash-hub doctor, and mend what it names.")
	}
	return p.inFull(noSecret), nil
}

// noteNoSecret remembers that a lane holds no secret, so that a thief with its key cannot ask for one.
func (v *Venue) noteNoSecret(ctx context.Context, m *member, follows *protocol.Follows) {
	if follows != nil && follows.NoSecret && !m.noSecret {
		_ = v.exec(ctx, "note that a lane holds no secret", `UPDATE members SET no_secret = 1 WHERE key_hash = $1`, m.key) // the lane says so in each request
	}
}

// settingsStateOf says how a lane stands with the hub's present settings, by its last report.
func (v *Venue) settingsStateOf(report protocol.SettingsReport) protocol.SettingsState {
	p := v.published.Load()
	switch {
	case !slices.Contains([]protocol.SettingsState{protocol.SettingsCurrent, protocol.SettingsBehind, protocol.SettingsFailed}, report.State):
		return protocol.SettingsOwn
	case p != nil && report.State == protocol.SettingsCurrent && report.Revision != p.whole.Revision && report.Revision != p.withoutSecret.Revision:
		return protocol.SettingsBehind
	}
	return report.State
}

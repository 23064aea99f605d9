package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/setup"
	"fancash-kiosk/redeem"
)

// NewLane is all that a person gives for a machine that has no config.
type NewLane struct {
	ConfigPath             string
	Lane, Listen, StateDir string // only Lane is required
}

// SetUpByJoining enrols a machine that has no config, and writes the config and the secrets from the
// hub's reply. It prints the files' names. After a failure it may be run again, with the same invitation.
func SetUpByJoining(ctx context.Context, lane NewLane, invitation string, out io.Writer) (settings.Config, hubclient.JoinResult, error) {
	draft, stateDir, err := lane.draft()
	if err != nil {
		return settings.Config{}, hubclient.JoinResult{}, err
	}
	opts := hubclient.Options{Dir: stateDir, Lane: draft.Get("site.lane"), Machine: journal.ThisMachine(), Unconfigured: true}
	joined, err := hubclient.Enrol(ctx, opts, invitation)
	if err != nil {
		return settings.Config{}, joined, err
	}
	plan, err := lane.plan(draft, joined.Settings)
	if err != nil {
		return plan.Config, joined, fmt.Errorf("the hub's settings cannot be used (%w); install the hub's release of fancash-kiosk, and join again", err)
	}
	followed := settings.Followed{Agreed: settings.SetupOf(&plan.Config), Values: joined.Settings.Values, ClientSecret: joined.Settings.ClientSecret}
	followed.Managers = *cmp.Or(joined.Settings.Managers, &pin.Roster{})
	if err := followed.Write(stateDir); err != nil {
		return plan.Config, joined, err
	}
	return plan.Config, joined, plan.Write(out)
}

// draft checks the flags and the config's folder, so that a mistake does not use up the invitation.
func (l NewLane) draft() (draft *settings.Draft, stateDir string, err error) {
	draft, err = settings.OpenDraft(l.ConfigPath)
	if err != nil {
		return nil, "", err
	}
	stateDir, err = filepath.Abs(cmp.Or(l.StateDir, settings.Default("").StateDir))
	err = errors.Join(err, draft.Set("site.lane", l.Lane), draft.Set("listen", l.Listen), draft.Set("state_dir", stateDir))
	if err == nil && l.Listen != "" {
		if err = settings.CheckPlainListen(draft.Get("listen")); err != nil {
			err = fmt.Errorf("--listen %w", err)
		}
	}
	if err != nil {
		return nil, "", err
	}
	return draft, stateDir, setup.PrepareFolder(l.ConfigPath)
}

// plan makes a config that also works on its own, should the lane leave. It leaves out the hub's
// [sale] keys, or they would stay in force after the hub has dropped them.
func (l NewLane) plan(draft *settings.Draft, hub *protocol.Settings) (plan setup.Plan, err error) {
	if hub == nil {
		return plan, errors.New("the hub sent none")
	}
	for key, value := range hub.Values {
		if strings.HasPrefix(key, "site.") || strings.HasPrefix(key, "fanatics.") {
			err = errors.Join(err, draft.Set(key, value))
		}
	}
	if err != nil {
		return plan, err
	}
	plan = setup.Plan{Path: l.ConfigPath, Text: draft.Text(), ClientSecret: redeem.Secret(hub.ClientSecret), EmptySecret: hub.ClientSecret == ""}
	plan.Config, err = settings.Parse(plan.Path, plan.Text)
	if err == nil {
		_, err = settings.Follow(&plan.Config, settings.Followed{Values: hub.Values})
	}
	return plan, err
}

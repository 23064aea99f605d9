package settings

import (
	"encoding/json"
	"os"
	"path/filepath"
)

// MembershipFile is the file in the state directory that holds a joined lane's key
// and identifies its hub's key. Backups do not include it.
const MembershipFile = "hub.json"

// HasJoined reports whether the lane of a state directory has joined a hub.
func HasJoined(stateDir string) bool {
	var membership *struct {
		Pending bool `json:"pending"` // the hub has not confirmed the join
	}
	text, err := os.ReadFile(filepath.Join(stateDir, MembershipFile))
	return err == nil && json.Unmarshal(text, &membership) == nil && membership != nil && !membership.Pending
}

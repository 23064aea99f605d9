package settings

import (
	"encoding/json"
	"os"
	"path/filepath"
)

// MembershipFile holds a joined lane's key and its hub's, in the state directory. No backup has it.
const MembershipFile = "hub.json"

// HasJoined reports whether the lane of a state directory has joined a hub.
func HasJoined(stateDir string) bool {
	var membership *struct {
		Pending bool `json:"pending"` // the hub has not confirmed the join
	}
	text, err := os.ReadFile(filepath.Join(stateDir, MembershipFile))
	return err == nil && json.Unmarshal(text, &membership) == nil && membership != nil && !membership.Pending
}

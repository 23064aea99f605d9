package hubclient

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
)

// membership is the content of [settings.MembershipFile]: the lane's key, and how to reach its hub.
type membership struct {
	// Pending says that no hub is known to have accepted the key yet. The key is kept so that a join can
	// be repeated if its answer was lost.
	Pending bool `json:"pending,omitempty"`

	Lane      string           `json:"lane"`
	Machine   *journal.Machine `json:"machine,omitempty"` // on which the key was made; see isCopy
	Addresses []string         `json:"addresses"`
	HubKey    protocol.KeyHash `json:"hub_key"`
	Identity  string           `json:"identity"`
	Caps      protocol.Caps    `json:"caps"` // used until the hub next sends its caps
}

// isCopy reports whether the file has come to another lane with a copied disk. On the same machine a new name is only a new label.
func (m *membership) isCopy(opts Options) bool {
	return m.Lane != opts.Lane && m.Machine != nil && journal.AreDifferent(*m.Machine, opts.Machine)
}

// Adopt records that the disk's key belongs to this machine, whose journal has been adopted.
func Adopt(opts Options) error {
	m, _ := readMembership(opts.Dir) // the status reports a damaged file
	if m == nil {
		return nil
	}
	m.Machine = &opts.Machine
	return m.write(opts.Dir)
}

var errDamagedMembership error = sale.Saying(sale.ReasonLaneUnknown, "%s in the state directory is damaged. Revoke the lane at the hub. %s", settings.MembershipFile, joinAgain)

// readMembership returns nil if there is none.
func readMembership(dir string) (m *membership, err error) {
	text, err := os.ReadFile(filepath.Join(dir, settings.MembershipFile))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case json.Unmarshal(text, &m) != nil:
		return nil, errDamagedMembership
	}
	return m, nil
}

func (m *membership) write(dir string) error {
	path := filepath.Join(dir, settings.MembershipFile)
	text, _ := json.MarshalIndent(m, "", "  ") // strings and numbers always marshal
	if err := disk.WritePrivate(path, text); err != nil {
		return sale.Saying(sale.ReasonJournalFailed, "The lane's key cannot be saved: %v. Run the command with sudo, and check that the disk is not full.", err)
	}
	return nil
}

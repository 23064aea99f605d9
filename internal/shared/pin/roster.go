package pin

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/internal/core/sale"
)

// Roster is a hub's managers, as its lanes get them.
type Roster struct {
	Staff     Staff    `json:"staff,omitempty"`
	SharedPIN string   `json:"shared_pin_hash,omitempty"`
	Removed   []string `json:"removed,omitempty"` // these names are also struck from each lane's own staff
}

// HasManager reports whether anyone can sign in by the roster.
func (r Roster) HasManager() bool { return len(r.Staff) > 0 || r.SharedPIN != "" }

// Strike returns a lane's own staff without the names that the hub has removed.
func (r Roster) Strike(own Staff) Staff {
	for _, name := range r.Removed {
		own = own.Without(name)
	}
	return own
}

// LoadRoster reads a hub's managers.
func LoadRoster(staffFile string, sharedPIN sale.Secret) (r Roster, err error) {
	r.SharedPIN = string(sharedPIN)
	r.Staff, err = LoadStaff(staffFile)
	if err != nil {
		return r, err
	}
	r.Removed, err = loadRemoved(staffFile)
	r.Removed = slices.DeleteFunc(r.Removed, func(name string) bool {
		_, addedAgain := r.Staff.Find(name)
		return addedAgain
	})
	return r, err
}

// maxRemoved is how many removed names a hub remembers. The oldest are forgotten first.
const maxRemoved = 1000

// RemovedFile is the file, beside a hub's staff file, that lists the names which were removed from it.
func RemovedFile(staffFile string) string { return staffFile + "-removed" }

func loadRemoved(staffFile string) ([]string, error) {
	text, err := textfile.Read(RemovedFile(staffFile), maxStaffBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }), err
}

// RemovedWith returns the content of the [RemovedFile] with one more name.
func RemovedWith(staffFile, name string) ([]byte, error) {
	names, err := loadRemoved(staffFile)
	names = append(slices.DeleteFunc(names, func(earlier string) bool { return earlier == name }), name)
	return []byte(strings.Join(names[max(0, len(names)-maxRemoved):], "\n") + "\n"), err
}

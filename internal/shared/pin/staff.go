package pin

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

// Limits on the staff.
const (
	MaxStaff      = 200
	MaxNameLength = 60
	maxStaffBytes = 1 << 20
)

// Manager is a person with a PIN of their own. The JSON tags are the staff file's format.
type Manager struct {
	Name  string    `json:"name"`
	Hash  string    `json:"pin_hash"`
	Added time.Time `json:"added"`
}

// Staff are the named managers.
type Staff []Manager

// LoadStaff reads the staff file. A missing file means no named managers.
func LoadStaff(path string) (staff Staff, err error) {
	text, err := textfile.Read(path, maxStaffBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("manager.staff_file: %w", err)
	}
	unusable := func(m Manager) bool { return checkName(m.Name) != nil || !IsHash(sale.Secret(m.Hash)) }
	if json.Unmarshal([]byte(text), &staff) != nil || slices.ContainsFunc(staff, unusable) {
		return nil, fmt.Errorf("manager.staff_file: %s is not a list of managers; move it away, and add them again with the staff command", path)
	}
	return staff, nil
}

// HasStaff reports whether the file names a manager.
func HasStaff(path string) bool {
	staff, _ := LoadStaff(path) // an unreadable file counts as empty
	return len(staff) > 0
}

// Text is the staff file's content.
func (s Staff) Text() ([]byte, error) {
	text, err := json.MarshalIndent(append(Staff{}, s...), "", "  ")
	return append(text, '\n'), err
}

// Find looks a name up, whatever its letter case, accents, apostrophes and padding.
func (s Staff) Find(name string) (_ Manager, found bool) {
	if i := s.index(name); i >= 0 {
		return s[i], true
	}
	return Manager{}, false
}

// With adds a manager, or sets a new PIN for an existing one.
func (s Staff) With(name string, pin sale.Secret, now time.Time) (Staff, error) {
	name = strings.TrimFunc(name, func(r rune) bool { return r == 0 || unicode.IsSpace(r) })
	if err := checkName(name); err != nil {
		return nil, err
	}
	hash, err := Hash(pin)
	if err != nil {
		return nil, err
	}
	s = slices.Clone(s)
	if i := s.index(name); i >= 0 {
		s[i].Hash = string(hash)
		return s, nil
	}
	if len(s) >= MaxStaff {
		return nil, fmt.Errorf("there may be %d managers; remove one first", MaxStaff)
	}
	return append(s, Manager{name, string(hash), now.UTC().Truncate(time.Second)}), nil
}

// Without removes a manager.
func (s Staff) Without(name string) Staff {
	if i := s.index(name); i >= 0 {
		return slices.Delete(slices.Clone(s), i, i+1)
	}
	return s
}

// index finds a manager, or gives -1. It prefers the name with the same accents,
// because a file from an earlier release may have two managers who differ only in those.
func (s Staff) index(name string) int {
	for _, fold := range []func(string) string{daybook.FoldCase, daybook.Fold} {
		wanted := fold(name)
		if i := slices.IndexFunc(s, func(m Manager) bool { return fold(m.Name) == wanted }); i >= 0 {
			return i
		}
	}
	return -1
}

// checkName refuses brackets, because a sale's history uses them to mark unproven names.
func checkName(name string) error {
	forbidden := func(r rune) bool { return !unicode.IsPrint(r) || r == utf8.RuneError || r == '(' || r == ')' }
	if len(comparableLetters(name)) == 0 || utf8.RuneCountInString(name) > MaxNameLength || strings.ContainsFunc(name, forbidden) {
		return fmt.Errorf("a manager's name must be 1 to %d characters, with a letter or a digit and without brackets", MaxNameLength)
	}
	return nil
}

// Resembles reports whether a reader could take the name for a manager's. It
// errs towards yes: any letter beyond ASCII may look like any other.
func (s Staff) Resembles(name string) bool {
	given := comparableLetters(name)
	alike := func(a, b rune) bool { return a == b || max(a, b) > unicode.MaxASCII }
	return slices.ContainsFunc(s, func(m Manager) bool { return slices.EqualFunc(comparableLetters(m.Name), given, alike) })
}

var lookAlikes = strings.NewReplacer("i", "l", "1", "l", "0", "o")

// comparableLetters reduces a name to its visible letters and digits, without accents,
// and with one spelling for characters that look alike.
func comparableLetters(name string) []rune {
	return slices.DeleteFunc([]rune(lookAlikes.Replace(norm.NFKD.String(daybook.FoldCase(name)))), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit) || unicode.Is(unicode.Other_Default_Ignorable_Code_Point, r)
	})
}

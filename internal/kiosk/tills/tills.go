// Package tills keeps the list of a lane's named tills, in the file that api.tills_file names.
package tills

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

const (
	maxTills     = 50
	maxFileBytes = 1 << 20
)

// Till is a program with a token of its own. The JSON tags are the file's format.
type Till struct {
	Name    string    `json:"name"`
	Origin  string    `json:"origin,omitempty"` // of the web pages that may use the token, as a browser spells it
	Manager bool      `json:"manager"`          // it may close, retry and resolve
	Added   time.Time `json:"added"`
	// A token is random and long, so a fast hash protects it.
	TokenHash string `json:"token_sha256"`
}

// List is the named tills.
type List []Till

// Load reads the file. A missing file means no named tills.
func Load(path string) (list List, err error) {
	text, err := textfile.Read(path, maxFileBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("api.tills_file: %w", err)
	}
	unusable := func(t Till) bool { return checkName(t.Name) != nil || len(t.TokenHash) != 2*sha256.Size }
	if json.Unmarshal([]byte(text), &list) != nil || slices.ContainsFunc(list, unusable) {
		return nil, fmt.Errorf("api.tills_file: %s is not a list of tills; move it away, and add them again with the till command", path)
	}
	return list, nil
}

// Text is the file's content.
func (l List) Text() ([]byte, error) {
	text, err := json.MarshalIndent(append(List{}, l...), "", "  ")
	return append(text, '\n'), err
}

// New makes a till and its token. origin may be empty.
func New(name, origin string, manager bool, now time.Time) (_ Till, token sale.Secret, err error) {
	name = strings.TrimSpace(name)
	if err := checkName(name); err != nil {
		return Till{}, "", err
	}
	if origin != "" {
		origin, err = parseOrigin(origin)
		if err != nil {
			return Till{}, "", err
		}
	}
	token = sale.Secret(rand.Text())
	return Till{Name: name, Origin: origin, Manager: manager, Added: now.UTC().Truncate(time.Second), TokenHash: hashOf(token)}, token, nil
}

// WithToken gives a till a token of the caller's choice. It is for the demo, whose tokens are no secret.
func (t Till) WithToken(token sale.Secret) Till {
	t.TokenHash = hashOf(token)
	return t
}

// With adds a till. It refuses a name that is taken, because a new token would cut a working till off.
func (l List) With(till Till) (List, error) {
	if slices.ContainsFunc(l, hasName(till.Name)) {
		return nil, fmt.Errorf("a till is called %q already; choose another name, or remove that till first to give it a new token", till.Name)
	}
	if len(l) >= maxTills {
		return nil, fmt.Errorf("a lane may have %d tills; remove one first", maxTills)
	}
	return append(slices.Clone(l), till), nil
}

// Without removes a till, whose name may be in any letter case.
func (l List) Without(name string) (List, error) {
	if !slices.ContainsFunc(l, hasName(name)) {
		return nil, fmt.Errorf("no till is called %.80q; till list shows them", name)
	}
	return slices.DeleteFunc(slices.Clone(l), hasName(name)), nil
}

// ByToken finds the till that has a token.
func (l List) ByToken(token sale.Secret) (_ Till, found bool) {
	given := []byte(hashOf(token))
	for _, till := range l {
		if subtle.ConstantTimeCompare(given, []byte(till.TokenHash)) == 1 {
			return till, true
		}
	}
	return Till{}, false
}

// HasOrigin reports whether some till's pages come from that origin.
func (l List) HasOrigin(origin string) bool {
	return origin != "" && slices.ContainsFunc(l, func(t Till) bool { return t.Origin == origin })
}

func hashOf(token sale.Secret) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

func hasName(name string) func(Till) bool {
	name = daybook.FoldCase(name)
	return func(t Till) bool { return daybook.FoldCase(t.Name) == name }
}

// checkName refuses brackets, because a sale's history puts a till's name in brackets.
func checkName(name string) error {
	forbidden := func(r rune) bool { return !unicode.IsPrint(r) || r == utf8.RuneError || r == '(' || r == ')' }
	readable := func(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Digit) }
	if !strings.ContainsFunc(name, readable) || utf8.RuneCountInString(name) > sale.MaxTillLength || strings.ContainsFunc(name, forbidden) {
		return fmt.Errorf("a till's name must be 1 to %d printable characters, with a letter or a digit and without brackets", sale.MaxTillLength)
	}
	return nil
}

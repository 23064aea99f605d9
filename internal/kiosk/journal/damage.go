package journal

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"fancash-kiosk/internal/kiosk/boltfile"
)

// damage is a record or a page that cannot be read. It is [ErrDamaged].
type damage struct {
	bucket bucket
	what   string
	page   bool
}

func (d damage) Error() string { return fmt.Sprintf("%v: %s", ErrDamaged, d.what) }
func (d damage) Unwrap() error { return ErrDamaged }

func badRecord(b bucket, key []byte) damage {
	if b == salesBucket {
		return damage{bucket: b, what: fmt.Sprintf("the record of sale S%d cannot be read", numberOf(key))}
	}
	return damage{bucket: b, what: fmt.Sprintf("record %.16x of %s cannot be read", key, b.name)}
}

// badPage turns an error from boltfile into damage, and reports whether the error is about damage.
func badPage(b bucket, err error) (d damage, is bool) {
	if errors.Is(err, boltfile.ErrNoBucket) {
		return damage{b, fmt.Sprintf("it has no %q bucket", b.name), true}, true
	}
	if !errors.As(err, new(boltfile.BadPage)) {
		return d, false
	}
	return damage{b, fmt.Sprintf("in %s, %v", b.name, err), true}, true
}

// maxFindings bounds the memory that a ruined file can take.
const maxFindings = 1000

// findings collects the damage that any read has found.
type findings struct {
	mu    sync.Mutex
	found map[damage]bool
}

func (f *findings) add(d damage) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.found == nil {
		f.found = map[damage]bool{}
	}
	if len(f.found) < maxFindings {
		f.found[d] = true
	}
}

func (f *findings) forget(d damage) {
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.found, d)
}

// Damage describes up to three of the damaged records or pages that were found since the journal was
// opened, and gives their total number.
func (s *Store) Damage() (examples []string, count int) {
	s.findings.mu.Lock()
	defer s.findings.mu.Unlock()
	for d := range s.findings.found {
		examples = append(examples, d.what)
	}
	slices.Sort(examples)
	return examples[:min(3, len(examples))], len(examples)
}

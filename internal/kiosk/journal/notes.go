package journal

import "errors"

// Note names a small record that a joined lane keeps beside its sales, so that
// it is restored and cloned with them.
type Note string

func (n Note) key() []byte { return []byte("note " + n) }

// ReadNote gives the zero value for a note that was never written.
func ReadNote[T any](s *Store, name Note) (value T, err error) {
	err = s.view(func(t *tx) error {
		value, err = load[T](t, metaBucket, name.key())
		return err
	})
	if errors.Is(err, errAbsent) {
		err = nil
	}
	return value, err
}

// WriteNote returns once the note is on disk.
func WriteNote[T any](s *Store, name Note, value T) error {
	err := s.update(func(t *tx) error { return save(t, metaBucket, name.key(), value) })
	if err == nil {
		s.findings.forget(badRecord(metaBucket, name.key()))
	}
	return err
}

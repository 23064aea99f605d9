package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"syscall"
)

const restoreAdvice = "put the newest backup in its place (see docs/journal.md)"

// RepairAdvice is the remedy for damage.
const RepairAdvice = "stop the daemon and run: sudo fancash-kiosk repair"

// explain adds the path and the remedy.
func explain(dir string, err error) error {
	path := filepath.Join(dir, journalFile)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ErrLocked):
		return fmt.Errorf("%s: %w by another fancash-kiosk; stop that one first, or give this one its own state_dir", path, err)
	case errors.Is(err, errNothingIntact):
		return fmt.Errorf("%s: %w; the file was left untouched: move it somewhere safe and %s", path, err, restoreAdvice)
	case errors.Is(err, ErrDamaged):
		return fmt.Errorf("%s: %w; the file was left untouched. To salvage all that is intact, %s; failing that, %s",
			path, err, RepairAdvice, restoreAdvice)
	case errors.Is(err, ErrLost):
		return fmt.Errorf("%s: %w, though this kiosk has had one; %s, or delete %s to start with no sales", path, err, restoreAdvice, markFile)
	case errors.Is(err, ErrNewer):
		return fmt.Errorf("%s: %w; the file was left untouched: install the newer fancash-kiosk again", path, err)
	case errors.Is(err, ErrKey):
		return fmt.Errorf("%s: %w; put %s back, since queued sales need it, or else back up and restore the journal, which sends them to review",
			path, err, keyFile)
	case errors.Is(err, syscall.ENOMEM):
		return fmt.Errorf("%s cannot be mapped into memory: %w; raise the limit on address space (ulimit -v, or LimitAS) by twice the file's size", path, err)
	case errors.Is(err, syscall.ENOSPC):
		return fmt.Errorf("%s: %w; nothing was lost: free some space on that disk", path, err)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("open the journal: %w; run as root or as the daemon's user, or mend the owner of %s", err, dir)
	}
	return fmt.Errorf("open the journal: %w", err)
}

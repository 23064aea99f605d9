package alerts

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"os"
	"path/filepath"
	"time"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/hub/database"
)

// store keeps a state. No other update runs during an update.
type store interface {
	update(ctx context.Context, change func(*state)) error
}

// decodeState starts afresh if the text is damaged. The troubles that still last are then told again.
func decodeState(text []byte) (s state) {
	if err := json.Unmarshal(text, &s); err != nil {
		return state{}
	}
	return s
}

func (s *state) encode() []byte {
	text, _ := json.Marshal(s) // strings, numbers and dates always marshal
	return text
}

type databaseStore struct{ db *database.DB }

func (d databaseStore) update(ctx context.Context, change func(*state)) error {
	return d.db.Write(ctx, func(ctx context.Context, tx *sql.Tx) error {
		var before []byte
		if err := database.One(ctx, tx, `SELECT state FROM alerts`).Scan(&before); err != nil {
			return err
		}
		s := decodeState(before)
		change(&s)
		after := s.encode()
		if bytes.Equal(before, after) {
			return nil
		}
		_, err := tx.ExecContext(ctx, `UPDATE alerts SET state = $1`, after)
		return err
	})
}

// fileStore keeps the state in memory, and copies it to a file for the next start if the disk allows that.
type fileStore struct {
	path  string
	state state
	saved []byte
}

const stateFile = "alerts.json"

func openFileStore(dir string) *fileStore {
	f := &fileStore{path: filepath.Join(dir, stateFile)}
	text, _ := os.ReadFile(f.path) // there is none until the database has failed
	f.state = decodeState(text)
	f.saved = f.state.encode()
	return f
}

func (f *fileStore) update(_ context.Context, change func(*state)) error {
	change(&f.state)
	kept := f.state
	kept.Sender, kept.SenderSeen = "", time.Time{} // a lease would have the file written all the time
	text := kept.encode()
	if bytes.Equal(text, f.saved) {
		return nil
	}
	if err := disk.WriteFile(f.path, text, 0o600); err == nil { // a full disk may be the trouble to tell of
		f.saved = text
	}
	return nil
}

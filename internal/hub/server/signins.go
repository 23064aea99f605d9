package server

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/web/manager"
)

// signInStorage is the hub's [manager.Storage]. It uses the database, so every hub
// process sees the same sessions and the same counts of wrong PINs.
type signInStorage struct{ db *database.DB }

// StartSession also deletes the sessions that have expired.
func (s signInStorage) StartSession(ctx context.Context, id string, session manager.Session) error {
	return s.write(ctx, "start a session", func(ctx context.Context, tx *sql.Tx) error {
		if _, err := tx.ExecContext(ctx, `DELETE FROM sessions WHERE ends_at < $1`, time.Now().UnixMilli()); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO sessions VALUES ($1, $2, $3, $4)`, id, []byte(session.Name), session.PINID, session.Ends.UnixMilli())
		return err
	})
}

func (s signInStorage) Session(ctx context.Context, id string) (session manager.Session, err error) {
	var ends int64
	err = s.db.QueryRowContext(ctx, `SELECT name, pin, ends_at FROM sessions WHERE id = $1`, id).Scan(&session.Name, &session.PINID, &ends)
	if errors.Is(err, sql.ErrNoRows) {
		return manager.Session{}, nil
	}
	if err != nil {
		return manager.Session{}, fmt.Errorf("read a session: %w", err)
	}
	session.Ends = time.UnixMilli(ends)
	return session, nil
}

func (s signInStorage) EndSession(ctx context.Context, id string) error {
	return s.write(ctx, "end a session", func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `DELETE FROM sessions WHERE id = $1`, id)
		return err
	})
}

func (s signInStorage) ChangeStrikes(ctx context.Context, pinID string, change func(manager.Strikes) manager.Strikes) error {
	return s.write(ctx, "count a PIN", func(ctx context.Context, tx *sql.Tx) error {
		var strikes manager.Strikes
		var record []byte
		err := tx.QueryRowContext(ctx, `SELECT record FROM strikes WHERE pin = $1`, pinID).Scan(&record)
		if err == nil {
			err = json.Unmarshal(record, &strikes)
		}
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		record, err = json.Marshal(change(strikes))
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO strikes VALUES ($1, $2) ON CONFLICT (pin) DO UPDATE SET record = excluded.record`, pinID, record)
		return err
	})
}

func (s signInStorage) write(ctx context.Context, doing string, change func(context.Context, *sql.Tx) error) error {
	if err := s.db.Write(ctx, change); err != nil {
		return fmt.Errorf("%s: %w", doing, err)
	}
	return nil
}

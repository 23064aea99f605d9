package server

import (
	"context"
	"errors"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/hub/venue"
	"fancash-kiosk/redeem/fanatics"
)

// Parts are a hub without its sockets and pages: a venue with its database, its
// keys and its Fanatics client. The daemon and the tests all build a hub with [OpenParts].
type Parts struct {
	*venue.Venue
	DB   *database.DB
	Keys *venue.Keys

	fanatics *fanatics.Client
}

// OpenParts opens the database and the keys in where.Dir, and makes them if they
// are missing. It fills in the DB, Keys, Gateway and Tokens of opts. Every request
// to Fanatics goes through client.Transport, also those that the hub relays for lanes.
func OpenParts(ctx context.Context, where database.Options, client fanatics.Options, opts venue.Options) (*Parts, error) {
	db, err := database.Open(ctx, where)
	if err != nil {
		return nil, err
	}
	p := &Parts{DB: db, fanatics: fanatics.New(client)}
	p.Keys, err = venue.LoadKeys(where.Dir)
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	opts.DB, opts.Keys, opts.Gateway = p.DB, p.Keys, p.fanatics
	opts.Tokens = venue.TokenService{URL: client.TokenURL, ClientID: client.ClientID, ClientSecret: client.ClientSecret, Transport: client.Transport}
	p.Venue, err = venue.Open(ctx, opts)
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// Close releases the database and the idle connections to Fanatics.
func (p *Parts) Close() error {
	p.fanatics.Close()
	return p.DB.Close()
}

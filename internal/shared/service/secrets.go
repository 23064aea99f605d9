package service

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// Secrets are what the files named in the config hold.
type Secrets struct {
	ClientSecret, TillToken, PINHash redeem.Secret
	Certificate                      *tls.Certificate
}

// LoadSecrets reads every such file, and reports each that is wrong.
func LoadSecrets(cfg *settings.Config) (s Secrets, err error) {
	var errs [4]error
	s.ClientSecret, errs[0] = cfg.ClientSecret()
	if NeedsNoSecret(cfg, errs[0]) {
		errs[0] = nil
	}
	s.TillToken, errs[1] = cfg.TillToken()
	if s.PINHash, errs[2] = cfg.PINHash(); s.PINHash != "" && !pin.IsHash(s.PINHash) {
		errs[2] = fmt.Errorf("manager.pin_file: %s does not hold a hashed PIN; set the PIN with %s setup", cfg.Manager.PINFile, settings.ProgramOf(cfg))
	}
	if cfg.API.TLSCertFile != "" {
		certificate, err := tls.LoadX509KeyPair(cfg.API.TLSCertFile, cfg.API.TLSKeyFile)
		if s.Certificate = &certificate; err != nil {
			errs[3] = fmt.Errorf("api.tls_cert_file and api.tls_key_file must be a certificate and its key, in PEM: %w", err)
		}
	}
	return s, errors.Join(errs[:]...)
}

// FanaticsOptions are the client's settings under a config.
func FanaticsOptions(cfg *settings.Config, clientSecret redeem.Secret) fanatics.Options {
	f := cfg.Fanatics
	return fanatics.Options{
		TokenURL: f.TokenURL, LoyaltyURL: f.LoyaltyURL, JWKSURL: f.JWKSURL, KeyFile: filepath.Join(cfg.StateDir, "signing-keys.json"),
		ClientID: f.ClientID, ClientSecret: clientSecret, RedirectURI: f.RedirectURI, Issuer: f.Issuer,
		SessionID:   cfg.Site.ID + "/" + cmp.Or(cfg.Site.Lane, "hub"),
		CountryCode: cfg.Site.CountryCode, Subdivision: cfg.Site.Subdivision, TestTransactions: f.TestTransactions, Timeout: f.Timeout,
	}
}

// NeedsNoSecret reports whether err, from reading the client secret, only says
// that there is none, on a lane whose tokens come through its hub.
func NeedsNoSecret(cfg *settings.Config, err error) bool {
	return (errors.Is(err, fs.ErrNotExist) || errors.Is(err, textfile.ErrEmpty)) && settings.HasJoined(cfg.StateDir)
}

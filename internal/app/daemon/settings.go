package daemon

import (
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/app/pin"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// Secrets are what the files named in the config hold.
type Secrets struct {
	ClientSecret, TillToken, PINHash redeem.Secret
	Certificate                      *tls.Certificate
}

// LoadSecrets reads every such file, and reports each that is wrong.
func LoadSecrets(cfg *config.Config) (s Secrets, err error) {
	var errs [4]error
	s.ClientSecret, errs[0] = cfg.ClientSecret()
	s.TillToken, errs[1] = cfg.TillToken()
	if s.PINHash, errs[2] = cfg.PINHash(); s.PINHash != "" && !pin.IsHash(s.PINHash) {
		errs[2] = fmt.Errorf("manager.pin_file: %s does not hold a hashed PIN; set the PIN with fancash-kiosk setup", cfg.Manager.PINFile)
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
func FanaticsOptions(cfg *config.Config, clientSecret redeem.Secret) fanatics.Options {
	f := cfg.Fanatics
	return fanatics.Options{
		TokenURL: f.TokenURL, LoyaltyURL: f.LoyaltyURL, JWKSURL: f.JWKSURL, KeyFile: filepath.Join(cfg.StateDir, "signing-keys.json"),
		ClientID: f.ClientID, ClientSecret: clientSecret, RedirectURI: f.RedirectURI, Issuer: f.Issuer,
		SessionID:   cfg.Site.ID + "/" + cfg.Site.Lane,
		CountryCode: cfg.Site.CountryCode, Subdivision: cfg.Site.Subdivision, TestTransactions: f.TestTransactions, Timeout: f.Timeout,
	}
}

// SignInLink is where this shop's customers get their code.
func SignInLink(cfg *config.Config) string {
	return fanatics.SignInLink(cfg.Fanatics.ClientID, cfg.Fanatics.RedirectURI, cfg.Fanatics.CampaignID)
}

func kioskOptions(cfg *config.Config, log *slog.Logger) redeem.Options {
	return redeem.Options{
		Site: cfg.Site.ID, Lane: cfg.Site.Lane, Offline: cfg.Offline,
		HoldWait: cfg.Sale.HoldWait, ScanLifetime: cfg.Sale.ScanLifetime, SaleLifetime: cfg.Sale.Lifetime, CancelWindow: cfg.Sale.CancelWindow,
		ProbeInterval: cfg.Fanatics.ProbeInterval, ResendRefunds: cfg.Fanatics.RepeatedRefundsRejected,
		CallTimeout: cfg.Fanatics.Timeout, FreshScans: !cfg.Sale.ScanFirst, Retention: cfg.Retention, Logger: log,
	}
}

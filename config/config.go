// Package config reads and checks the kiosk's TOML file. docs/config.md
// describes every key.
package config

import "fancash-kiosk/internal/shared/settings"

type (
	// Config is a checked configuration. Its paths are absolute.
	Config = settings.Config
	// Site is where the kiosk stands.
	Site = settings.Site
	// Fanatics is where the service is, and who we are to it.
	Fanatics = settings.Fanatics
	// Scanner names the devices that read codes.
	Scanner = settings.Scanner
	// Sale holds the waits at the lane.
	Sale = settings.Sale
	// API says who may connect.
	API = settings.API
	// Manager guards the manager's page.
	Manager = settings.Manager
	// Draft is a config file being written or changed.
	Draft = settings.Draft
)

// Default returns every default. Secret files are looked for in dir.
func Default(dir string) Config { return settings.Default(dir) }

// Load reads the file at path. The error lists every mistake, each with its line.
func Load(path string) (Config, error) { return settings.Load(path) }

// Parse checks text as if it stood in the file at path.
func Parse(path, text string) (Config, error) { return settings.Parse(path, text) }

// OpenDraft starts from the file at path, if there is one. Settings may be
// missing there, but none may be wrong, since it would be lost.
func OpenDraft(path string) (*Draft, error) { return settings.OpenDraft(path) }

// CheckPlainListen reports whether an address may be served without TLS.
func CheckPlainListen(listen string) error { return settings.CheckPlainListen(listen) }

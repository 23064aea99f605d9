// Package config reads and checks the kiosk's TOML file. docs/config.md
// describes every key.
package config

import "fancash-kiosk/internal/shared/settings"

type (
	// Config is a lane's checked configuration, in which every path is absolute. It is a struct with the
	// fields Listen, RemoteListen, StateDir and Retention (how long settled sales are kept; zero is for ever),
	// and one field for each section: Site, Fanatics, Scanner, Printer, Offline, Sale, API and Manager. Its methods
	// ClientSecret, TillToken and PINHash read the secrets from their files.
	Config = settings.Config
	// Site is the section that says where the kiosk stands. It is a struct with the fields ID, Lane, Name,
	// CountryCode, Subdivision, TimeZone, DayStartsAt (when the business day starts, on the clock of
	// TimeZone) and Languages (a string type, as in "en,es").
	Site = settings.Site
	// Fanatics is the section that says how to reach Fanatics. It is a struct with the addresses
	// (TokenURL, LoyaltyURL, JWKSURL), the kiosk's identity (ClientID, ClientSecretFile, RedirectURI,
	// CampaignID, Issuer), the waits Timeout and ProbeInterval, and the switches TestTransactions and
	// RepeatedRefundsRejected.
	Fanatics = settings.Fanatics
	// Scanner is the section that names the devices that read codes. It is a struct with the sources
	// Camera, Replay, Serial and Keyboard, and the camera's Mode and Controls, all as strings. Its method
	// Command returns the program and the arguments that take the camera's place.
	Scanner = settings.Scanner
	// Printer is the section that names the receipt printer. It is a struct with the fields Address (empty
	// if there is no printer) and Columns.
	Printer = settings.Printer
	// Sale is the section that says how a sale runs at the lane. It is a struct with the durations
	// HoldWait, ScanLifetime, Lifetime and CancelWindow, and the switches ScanFirst, CancelNeedsManager
	// and CentsFirst.
	Sale = settings.Sale
	// API is the section that says who may connect. It is a struct with the paths TokenFile, TillsFile,
	// TLSCertFile, TLSKeyFile, RemoteCertFile and RemoteKeyFile, and ScreenNetworks, the networks beyond
	// this machine from which the screens may be opened.
	API = settings.API
	// Manager is the section that guards the manager's page. It is a struct with the paths PINFile and
	// StaffFile (the named managers), and Session, the length of a session.
	Manager = settings.Manager
	// Draft is a config file that is being written or changed; [OpenDraft] makes one. Its method Get
	// returns the value of a key such as "site.lane", Set checks and keeps a value, and Text returns the
	// file's new content. A draft keeps every setting of the file that it started from, but not the
	// comments.
	Draft = settings.Draft
)

// Default returns every default. Secret files are looked for in dir.
func Default(dir string) Config { return settings.Default(dir) }

// Load reads the file at path. The error lists every mistake, each with its line. At a lane that has
// joined a hub, the result has the settings that the lane follows.
func Load(path string) (Config, error) { return settings.Load(path) }

// Parse checks text as if it stood in the file at path.
func Parse(path, text string) (Config, error) { return settings.Parse(path, text) }

// OpenDraft starts a draft from the file at path, if there is one. The file may lack settings. A wrong
// setting is an error, since the draft would lose it.
func OpenDraft(path string) (*Draft, error) { return settings.OpenDraft(path) }

// CheckPlainListen returns an error unless the address may be served without TLS.
func CheckPlainListen(listen string) error { return settings.CheckPlainListen(listen) }

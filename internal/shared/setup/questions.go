package setup

import (
	"context"
	"io"
)

// Flags are the flags that the setup commands of a lane and a hub share.
type Flags struct {
	SiteID           string `help:"The shop's id, like store-12." placeholder:"ID"`
	SiteName         string `help:"The shop's name, for receipts." placeholder:"NAME"`
	CountryCode      string `help:"Three letters; USA by default." placeholder:"CODE"`
	Subdivision      string `help:"The state, like NY." placeholder:"CODE"`
	TimeZone         string `help:"Like America/New_York; by default the machine's." placeholder:"ZONE"`
	DayStartsAt      string `help:"When the business day starts, like 04:00; by default midnight." placeholder:"TIME"`
	Languages        string `help:"The languages of the screens and receipts, like en,es; by default en." placeholder:"CODES"`
	TokenURL         string `name:"token-url" help:"From Fanatics." placeholder:"URL"`
	LoyaltyURL       string `name:"loyalty-url" help:"From Fanatics." placeholder:"URL"`
	JWKSURL          string `name:"jwks-url" help:"From Fanatics; optional." placeholder:"URL"`
	ClientID         string `help:"From Fanatics." placeholder:"ID"`
	RedirectURI      string `name:"redirect-uri" help:"Exactly as registered with Fanatics." placeholder:"URL"`
	CampaignID       string `help:"From Fanatics." placeholder:"ID"`
	ClientSecretFile string `help:"A file to take the client secret from, or - for standard input." placeholder:"FILE"`
	PINFile          string `name:"pin-file" help:"A file to take the manager's PIN from, or - for standard input." placeholder:"FILE"`
	NoInput          bool   `help:"Never ask; fail if something is missing."`
}

// Question is one setting that setup takes from a flag or asks for.
type Question struct {
	Key, Flag, Given string
	Text             string // empty if it is never asked
	ByDefault        string
	Optional         bool
	// Suggested is offered at a terminal. Elsewhere the question is left out, so
	// that a script's piped answers still match the questions.
	Suggested string
	// Choices, if not nil, prints and returns the answers that a number stands for.
	Choices func(io.Writer) []string
	// TerminalOnly leaves the question out unless a person is at a terminal, as Suggested does.
	TerminalOnly bool
	// Resolve, if not nil, turns an answer or the flag's value into the setting. It may print.
	Resolve func(ctx context.Context, out io.Writer, answer string) (string, error)
}

// Questions returns the shared questions, each with its flag's value.
func (c Flags) Questions() []Question {
	return []Question{
		{Key: "site.id", Flag: "--site-id", Given: c.SiteID, Text: "Shop id, like store-12"},
		{Key: "site.name", Flag: "--site-name", Given: c.SiteName, Text: "Shop name for receipts", Optional: true},
		{Key: "site.country_code", Flag: "--country-code", Given: c.CountryCode, Text: "Country", ByDefault: "USA"},
		{Key: "site.subdivision", Flag: "--subdivision", Given: c.Subdivision, Text: "State, like NY"},
		{Key: "site.time_zone", Flag: "--time-zone", Given: c.TimeZone, Text: "Time zone, like America/New_York, if not this machine's", Optional: true},
		{Key: "site.day_starts_at", Flag: "--day-starts-at", Given: c.DayStartsAt, Text: "The business day starts at", Optional: true, Suggested: "04:00"},
		{Key: "site.languages", Flag: "--languages", Given: c.Languages, Text: "Languages of the screens and receipts, like en,es", Optional: true, Suggested: "en"},
		{Key: "fanatics.token_url", Flag: "--token-url", Given: c.TokenURL, Text: "Fanatics token address"},
		{Key: "fanatics.loyalty_url", Flag: "--loyalty-url", Given: c.LoyaltyURL, Text: "Fanatics loyalty address"},
		{Key: "fanatics.jwks_url", Flag: "--jwks-url", Given: c.JWKSURL, Text: "Fanatics signing keys (JWKS) address", Optional: true},
		{Key: "fanatics.client_id", Flag: "--client-id", Given: c.ClientID, Text: "Client id"},
		{Key: "fanatics.redirect_uri", Flag: "--redirect-uri", Given: c.RedirectURI, Text: "Redirect address, exactly as registered"},
		{Key: "fanatics.campaign_id", Flag: "--campaign-id", Given: c.CampaignID, Text: "Campaign id"},
	}
}

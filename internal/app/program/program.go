// Package program names the running program, for the messages of code that a lane and a hub share.
package program

import "strings"

// The programs.
const (
	Kiosk = "fancash-kiosk"
	Hub   = "fancash-hub"
)

// Name is also that of the program's unit and its user. Only a main function
// may set it, before it does anything else.
var Name = Kiosk

// Noun is "kiosk" or "hub".
func Noun() string { return strings.TrimPrefix(Name, "fancash-") }

// Named puts this program's name into examples that are written for a lane.
func Named(examples string) string { return strings.ReplaceAll(examples, Kiosk, Name) }

package protocol

import (
	"reflect"
	"strings"
	"testing"
)

func TestAnInvitationSurvivesMailChatAndWordProcessors(t *testing.T) {
	want := Invitation{Addresses: []string{"hub.example:8471"}, HubKey: "k1234", Secret: "\xfb\xef\xbe\xfb\xef\xbe\xfb\xef\xbe"}
	line := want.String()
	if !strings.Contains(line, "--") {
		t.Fatalf("%s has no double hyphen to turn into a dash", line)
	}
	for _, pasted := range []string{
		"“" + line + "”", "‘" + line + "’.", "`" + line + "`", "```\n" + line + "\n```", line + ".", "<" + line + ">,", "\ufeff" + line + "\u200b",
		"> " + line[:30] + "\r\n> " + line[30:], "sudo fancash-kiosk join " + line, strings.ReplaceAll(line, "--", "—"),
	} {
		if got, err := ParseInvitation(pasted); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %v, %v", pasted, got, err)
		}
	}
}

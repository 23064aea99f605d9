package pin

import "testing"

func TestANameThatCouldPassForAManagersResemblesIt(t *testing.T) {
	staff := Staff{{Name: "Manager 10"}}
	for name, want := range map[string]bool{
		"Manager 10": true, " MANAGER  10. ": true, "Manager lO": true, "M\u0430nager 10": true, "Man\u200bager 10\u3164": true, "Ｍanagér 10": true,
		"Manager 1": false, "Manager 20": false, "till": false, "": false,
	} {
		if got := staff.Resembles(name); got != want {
			t.Errorf("%q: %v", name, got)
		}
	}
}

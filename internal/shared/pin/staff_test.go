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

func TestAManagerIsFoundWithoutAccentsOrApostrophes(t *testing.T) {
	staff := Staff{{Name: "José Núñez"}, {Name: "D’Arcy"}, {Name: "Renée"}, {Name: "Renee"}}
	for typed, want := range map[string]string{
		"jose nunez": "José Núñez", "d'arcy": "D’Arcy", "darcy\x00\x00": "D’Arcy", "renee": "Renee", "RENÉE": "Renée", "jose": "",
	} {
		if got, _ := staff.Find(typed); got.Name != want {
			t.Errorf("%q finds %q, want %q", typed, got.Name, want)
		}
	}
	if left := staff.Without("renee"); len(left) != 3 || left[2].Name != "Renée" {
		t.Errorf("removing one manager leaves %v", left)
	}
}

package warning

import "testing"

func TestEachDeclarationIsCompleteAndAgreesWithOthersOfItsCode(t *testing.T) {
	for _, source := range []Source{Lane, Hub, HubAboutLane} {
		for _, spec := range Specs(source) {
			lacksCheck := spec.Doctor.Check == "" && source != HubAboutLane
			if spec.Code == "" || spec.Severity == "" || spec.Title == "" || spec.Text == "" || lacksCheck {
				t.Errorf("a field is missing in %+v", spec)
			}
			first := SpecOf(source, spec.Code)
			first.Severity, first.Text = spec.Severity, spec.Text
			if first != spec {
				t.Errorf("two declarations of %s differ in more than severity and text", spec.Code)
			}
		}
	}
}

func TestAValueThatLooksLikeAPlaceholderStaysText(t *testing.T) {
	got := LinkDown.With("{limit} 100%s", "25.00")
	want := Warning{"link_down", Degraded, "Fanatics is out of reach: {limit} 100%s. Sales up to $25.00 are taken offline."}
	if got != want {
		t.Errorf("got %+v", got)
	}
}

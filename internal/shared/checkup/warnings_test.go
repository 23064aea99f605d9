package checkup

import (
	"slices"
	"strings"
	"testing"

	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/warning"
)

func TestDoctorShowsEveryDeclaredWarning(t *testing.T) {
	for _, source := range []warning.Source{warning.Lane, warning.Hub} {
		for _, spec := range warning.Specs(source) {
			var checks []string
			exam := Exam{report: func(f Finding) { checks = append(checks, f.Check) }}
			exam.ReportWarnings(source, []warning.Warning{spec.With()})
			if !slices.Equal(checks, []string{spec.Doctor.Check}) {
				t.Errorf("%s is reported by the checks %q", spec.Code, checks)
			}
		}
	}
}

func TestDoctorShowsAnUnknownWarningAndRepeatsNoneThatACheckFound(t *testing.T) {
	var out strings.Builder
	err := Command{}.Examine(&out, program.Kiosk, "", func(e *Exam) {
		e.ReportAs(warning.CameraLost, "plug it in")
		e.ReportWarnings(warning.Lane, []warning.Warning{warning.CameraLost.With("plug it in"), {Code: "newer", Message: "Something new."}})
	})
	const want = "FAIL  camera       plug it in\nwarn  daemon       Something new.\n"
	if out.String() != want || err == nil {
		t.Errorf("doctor ends with %v, and prints:\n%s", err, &out)
	}
}

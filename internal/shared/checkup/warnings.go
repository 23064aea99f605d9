package checkup

import (
	"cmp"
	"slices"
	"strings"

	"fancash-kiosk/internal/shared/warning"
)

// MarkReported records that a check has itself reported the problem behind a warning.
// [Exam.ReportWarnings] then leaves that warning's code out.
func (e *Exam) MarkReported(spec warning.Spec) { e.reported = append(e.reported, spec.Code) }

// ReportAs reports a problem that a check has found, with the check's name and
// the verdict that the warning declares. It also marks the warning as reported.
func (e *Exam) ReportAs(spec warning.Spec, message string) {
	e.MarkReported(spec)
	e.reportWarning(spec.Doctor, message)
}

// ReportWarnings reports each of the daemon's warnings that no check has reported. Call it after the checks.
func (e *Exam) ReportWarnings(source warning.Source, raised []warning.Warning) {
	for _, w := range raised {
		if slices.Contains(e.reported, w.Code) {
			continue
		}
		doctor := warning.SpecOf(source, w.Code).Doctor
		text := cmp.Or(doctor.Text, "{message}")
		e.reportWarning(doctor, strings.Replace(text, "{message}", w.Message, 1))
	}
}

func (e *Exam) reportWarning(doctor warning.Doctor, message string) {
	check := cmp.Or(doctor.Check, "daemon") // a daemon of another release may raise a warning that is not declared here
	e.Say(check, VerdictFor(doctor), "%s", message)
}

// VerdictFor gives the verdict that a warning declares.
func VerdictFor(doctor warning.Doctor) Verdict {
	if doctor.Fails {
		return Fail
	}
	return Warn
}

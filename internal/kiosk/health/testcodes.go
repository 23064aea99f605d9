package health

import "fancash-kiosk/internal/shared/warning"

// Code is the code of a warning.
type Code = warning.Code

// The codes that test/e2e looks for. A new warning needs no entry here.
var (
	CameraLost      = warning.CameraLost.Code
	CodesShortLived = warning.CodesShortLived.Code
	JournalDamaged  = warning.JournalDamaged.Code
	JournalFailed   = warning.JournalFailed.Code
	JournalForeign  = warning.JournalForeign.Code
)

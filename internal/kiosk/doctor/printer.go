package doctor

import (
	"context"

	"fancash-kiosk/internal/kiosk/printer"
	"fancash-kiosk/internal/shared/checkup"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/scanner"
)

// checkPrinter uses no paper. It goes by a running daemon's view, because the daemon may lack a permission that doctor has.
func (e *exam) checkPrinter(ctx context.Context) {
	wanted := e.Config.Printer
	if wanted.Address == "" {
		return
	}
	if e.status != nil && e.status.Printer.Device != wanted.Address {
		e.Say("printer", checkup.Warn, "the daemon started with another printer.address; restart it")
		return
	}
	if e.status != nil && e.status.Printer.State == scanner.Lost {
		return // the daemon's warning gives the cause
	}
	if e.status == nil || e.status.Printer.State == scanner.Starting {
		if err := printer.New(wanted, func() {}).Check(ctx); err != nil {
			e.ReportAs(warning.PrinterLost, err.Error())
			return
		}
	}
	e.Say("printer", checkup.OK, "%s is there and reports no trouble; receipts have %d columns", wanted.Address, wanted.Columns)
}

package health

import (
	"context"
	"errors"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/printer"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/scanner"
)

// Shop is who gives this lane's receipts. Ask again for each receipt, because the site's settings can change.
func (p *Parts) Shop() books.Shop {
	site := p.Config().Site
	return books.Shop{ID: site.ID, Name: site.Name, Zone: site.TimeZone, Languages: site.Languages}
}

// Print sends a receipt to the lane's printer.
func (p *Parts) Print(ctx context.Context, lines []books.Line) error {
	if p.Printer == nil {
		return sale.Because(sale.ReasonNoPrinter)
	}
	if err := p.Printer.Print(ctx, lines); err != nil {
		return sale.Saying(sale.ReasonPrinterFailed, "The printer did not print: %v. Then print the receipt again.", err)
	}
	return nil
}

func (p *Parts) printerDevice() Device {
	if p.Printer == nil {
		return Device{State: scanner.Off}
	}
	device := Device{State: scanner.Working, Device: p.Config().Printer.Address}
	state := p.Printer.State()
	if !state.Checked {
		device.State = scanner.Starting
	}
	if state.Trouble != nil {
		device.State, device.Detail = scanner.Lost, state.Trouble.Error()
	}
	return device
}

func (p *Parts) printerWarnings() (list warning.List) {
	if p.Printer == nil {
		return nil
	}
	trouble := p.Printer.State().Trouble
	hasNoPaper := errors.Is(trouble, printer.ErrNoPaper)
	list.AddIf(hasNoPaper, warning.PrinterNoPaper)
	list.AddIf(trouble != nil && !hasNoPaper, warning.PrinterLost, trouble)
	return list
}

package managercmd

import (
	"fmt"
	"net/url"

	"fancash-kiosk/internal/shared/books"
)

// selectionFlags mean the same to log, report and movements.
type selectionFlags struct {
	Date    string `help:"One business day: 2026-03-31, today or yesterday." placeholder:"DAY"`
	From    string `help:"The first day, or a time like 2026-03-31T18:30 or 18:30." placeholder:"WHEN"`
	To      string `help:"The last day, or a time, which is left out." placeholder:"WHEN"`
	Cashier string `help:"Only this cashier's sales, in any letter case." placeholder:"NAME"`
	Lane    string `help:"Only this lane's sales."`
	Find    string `help:"Search by a sale's id or its random part, the start of an order id, a cashier or an amount." placeholder:"TEXT"`
}

func (f selectionFlags) params() url.Values {
	return url.Values{"date": {f.Date}, "from": {f.From}, "to": {f.To}, "cashier": {f.Cashier}, "lane": {f.Lane}, "q": {f.Find}}
}

// warnOfDamage writes to standard error, because a script may be reading the output.
func (env *Env) warnOfDamage(leftOut int) {
	if leftOut > 0 {
		fmt.Fprintln(env.Stderr, books.LeftOutWords(env.Program, leftOut))
	}
}

package journal

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

const day = 24 * time.Hour

func describe(list []daybook.Movement) (lines []string) {
	for _, m := range list {
		lines = append(lines, fmt.Sprintf("%v %s %s by %s", m.At.Sub(noon), m.Kind, m.Signed(), m.By))
	}
	return lines
}

func TestAMovementIsDatedWhenItMovedAndWrittenOnce(t *testing.T) {
	s := mustOpen(t, t.TempDir())
	sale := queued("a", noon)
	sale.Cashier = "Dana"
	sale = captured(add(t, s, sale), noon.Add(time.Hour))
	must(t, s.Put(sale))
	sale = refunded(refunded(sale, dollar/2, redeem.CallUnknown, noon.Add(day)), dollar/4, redeem.CallDone, noon.Add(day))
	must(t, s.Put(sale))
	sale.Refunds[0].Call = redeem.Call{State: redeem.CallDone, At: noon.Add(2 * day)}
	sale.Holds[0].Capture.At = noon.Add(3 * day)
	must(t, errors.Join(s.Put(sale), s.Put(sale)))

	want := []string{"1h0m0s capture 1.00 by Dana", "24h0m0s refund -0.25 by Manager 1", "48h0m0s refund -0.50 by Manager 1"}
	for _, c := range []struct {
		q    daybook.MovementQuery
		want []string
	}{
		{daybook.MovementQuery{Cashier: "DANA"}, want},
		{daybook.MovementQuery{From: noon.Add(day), To: noon.Add(2 * day)}, want[1:2]},
		{daybook.MovementQuery{Cashier: "Lee"}, nil},
	} {
		if got := describe(movements(t, s, c.q)); !slices.Equal(got, c.want) {
			t.Errorf("%+v gave %q", c.q, got)
		}
	}
	for cashier, want := range map[string]redeem.Amount{"dana": 3 * dollar / 4, "Lee": 0} {
		if paid, _, err := s.RefundsPaid(t.Context(), daybook.Query{From: noon.Add(day), Cashier: cashier}); err != nil || paid != want {
			t.Errorf("%s has refunds of %s, %v", cashier, paid, err)
		}
	}
}

func TestAClockThatGoesBackAddsNothingToAPastDayAndOneFarAheadDragsNothingAlong(t *testing.T) {
	s, future := mustOpen(t, t.TempDir()), time.Now().UTC().AddDate(1, 0, 0).Truncate(time.Second)
	for i, c := range []struct{ proven, dated time.Time }{
		{noon, noon}, {noon.Add(day), noon.Add(day)}, {noon, noon.Add(day)}, {future, future}, {noon.Add(2 * day), noon.Add(2 * day)},
	} {
		sale := add(t, s, captured(queued(fmt.Sprint(i), c.proven), c.proven))
		list := movements(t, s, daybook.MovementQuery{From: c.dated, To: c.dated.Add(time.Millisecond)})
		if len(list) == 0 || list[len(list)-1].SaleID != sale.ID {
			t.Errorf("a capture at %v is not dated %v", c.proven, c.dated)
		}
	}
}

func TestACloseAddsUpByCashierAndShowsWhatIsStillOpen(t *testing.T) {
	s, n := mustOpen(t, t.TempDir()), 0
	sale := func(cashier string, dollars redeem.Amount) redeem.Sale {
		n++
		sale := queued(fmt.Sprint(n), noon)
		sale.Cashier, sale.Requested, sale.Approved = cashier, dollars*dollar, dollars*dollar
		return sale
	}
	add(t, s, refunded(captured(sale("dana", 10), noon), 3*dollar, redeem.CallUnsent, noon))
	add(t, s, captured(sale("Dana", 20), noon))
	returned := add(t, s, captured(sale("Lee", 40), noon))
	add(t, s, sale("Lee", 5))
	lost, doubtful := sale("Lee", 6), captured(sale("Lee", 7), noon)
	lost.WriteOff, doubtful.Holds[0].Capture.State, doubtful.Holds[0].Void.State = "refused", redeem.CallUnprovable, redeem.CallRefused
	add(t, s, lost)
	add(t, s, doubtful)

	first, err := s.CloseBooks(t.Context(), daybook.CloseRequest{Key: "k", By: "Manager 1", At: noon})
	must(t, err)
	must(t, s.Put(refunded(returned, 40*dollar, redeem.CallDone, noon)))
	second, err := s.CloseBooks(t.Context(), daybook.CloseRequest{At: noon.Add(day)})
	must(t, err)
	again, err := s.CloseBooks(t.Context(), daybook.CloseRequest{Key: "k"})
	must(t, err)
	read, err := s.Closed(t.Context(), daybook.CloseID(strings.ToLower(string(first.ID))))
	must(t, err)
	for _, c := range []daybook.Close{first, again, read} {
		got := fmt.Sprint(c.ID == first.ID, c.Totals, c.Pending, c.Review, c.Lost, c.Owed, len(c.Cashiers), c.Cashiers[0].Cashier, c.Cashiers[0].Totals)
		if want := "true {3 70.00 0 0.00} {1 5.00} {1 7.00} {1 6.00} {1 3.00} 2dana{2 30.00 0 0.00}"; got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
	if second.Net() != -40*dollar || !second.Since.Equal(noon) || len(collect(t, s.Closes(t.Context()))) != 2 {
		t.Errorf("the second close is %+v", second)
	}
	if _, err := s.Closed(t.Context(), "C1-AAAAAAAA"); !errors.Is(err, daybook.ErrNoSuchClose) {
		t.Errorf("got %v", err)
	}
}

func TestEveryMovementIsInExactlyOneCloseThoughSalesGoOn(t *testing.T) {
	s := mustOpen(t, t.TempDir())
	var working sync.WaitGroup
	for worker := range 4 {
		working.Go(func() {
			for i := range sized(10, 100) {
				sale := sample(1000*worker + i)
				var err error
				if worker < 2 {
					err = s.Add(&sale)
				} else {
					_, err = s.CloseBooks(t.Context(), daybook.CloseRequest{At: noon})
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	working.Wait()
	_, err := s.CloseBooks(t.Context(), daybook.CloseRequest{At: noon})
	must(t, err)
	var closed []daybook.Movement
	for _, c := range slices.Backward(collect(t, s.Closes(t.Context()))) {
		var totals daybook.Totals
		for _, m := range movements(t, s, daybook.MovementQuery{Close: c.ID}) {
			totals.Add(&m)
			closed = append(closed, m)
		}
		if totals != c.Totals {
			t.Errorf("%s says %v of %v", c.ID, c.Totals, totals)
		}
	}
	if want := movements(t, s, daybook.MovementQuery{}); len(want) == 0 || !reflect.DeepEqual(closed, want) {
		t.Errorf("the closes hold %d movements of %d", len(closed), len(want))
	}
}

package journal

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

func TestASaleIsFoundByIDAndKeyAndKeepsItsCredentialsSealed(t *testing.T) {
	dir, sales := filled(t, 4)
	if content := contentOf(t, dir); bytes.Contains(content, []byte("assertion-of")) || bytes.Contains(content, []byte("refresh-token")) {
		t.Error("the file holds a secret in the clear")
	}
	s := mustOpen(t, dir)
	byID, idErr := s.Sale(redeem.SaleID(strings.ToLower(string(sales[2].ID))))
	byKey, keyErr := s.SaleByKey(sales[2].Key)
	must(t, errors.Join(idErr, keyErr))
	if !reflect.DeepEqual(byID, sales[2]) || !reflect.DeepEqual(byKey, sales[2]) {
		t.Errorf("got %+v and %+v", byID, byKey)
	}
	for _, id := range []redeem.SaleID{"", "S3", "S3-AAAAAAAA", "S99-AAAAAAAA", "nonsense"} {
		if _, err := s.Sale(id); !errors.Is(err, redeem.ErrNoSuchSale) {
			t.Errorf("%q gave %v", id, err)
		}
	}
	unsettled, err := s.Unsettled()
	must(t, err)
	if len(unsettled) != 2 || unsettled[1].Credentials != sample(3).Credentials || sales[3].Credentials.Assertion != "" {
		t.Errorf("got %+v", unsettled)
	}
	if again := sample(2); s.Add(&again) == nil {
		t.Error("a key was used twice")
	}
}

func TestQueriesAgreeWithAPlainFilterThoughTheClockJumped(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(1, 1)), mustOpen(t, t.TempDir())
	day := func() time.Time { return noon.AddDate(0, 0, rng.IntN(6)) }
	name := func() string { return []string{"", "Dana", "dana", `<b>"2"</b>`}[rng.IntN(4)] }
	var sales []redeem.Sale
	must(t, s.update(func(tx *tx) error {
		for i := range sized(1, 3)*scanBatch + 9 {
			sale := queued(fmt.Sprint(i), day())
			sale.Cashier, sale.OrderID, sale.WriteOff = name(), name(), []redeem.ReasonCode{"", "refused"}[rng.IntN(2)]
			must(t, tx.add(&sale))
			sales = append(sales, sale)
		}
		return nil
	}))
	for range sized(25, 200) {
		q := daybook.Query{
			Cashier: name(), OrderID: []string{"", name()}[rng.IntN(2)], NeedsAttention: rng.IntN(3) == 0,
			NewestFirst: rng.IntN(2) == 0, After: uint64(rng.IntN(2) * rng.IntN(len(sales)+9)),
		}
		if rng.IntN(2) == 0 {
			q.From, q.To = day(), day()
		}
		var got, want []uint64
		for _, sale := range sales {
			inPeriod := q.From.IsZero() || (!sale.CreatedAt.Before(q.From) && sale.CreatedAt.Before(q.To))
			onPage := q.After == 0 || (q.NewestFirst && sale.Seq < q.After) || (!q.NewestFirst && sale.Seq > q.After)
			named := (q.Cashier == "" || strings.EqualFold(sale.Cashier, q.Cashier)) && (q.OrderID == "" || sale.OrderID == q.OrderID)
			if inPeriod && onPage && named && (!q.NeedsAttention || sale.WriteOff != "") {
				want = append(want, sale.Seq)
			}
		}
		if q.NewestFirst {
			slices.Reverse(want)
		}
		for _, sale := range all(t, s, q) {
			got = append(got, sale.Seq)
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%+v gave %v; want %v", q, got, want)
		}
	}
}

func TestASearchFindsBySaleOrderCashierOrAmountInAnyCase(t *testing.T) {
	s, long := mustOpen(t, t.TempDir()), strings.Repeat("Ж", 199)
	sell := func(order, cashier string, requested, approved redeem.Amount) redeem.Sale {
		sale := queued(order, noon)
		sale.OrderID, sale.Cashier, sale.Requested, sale.Approved = order, cashier, requested, 0
		sale = add(t, s, sale)
		sale.Approved = approved
		must(t, s.Put(sale))
		return sale
	}
	first := sell("AB-1001", "José", 1250*redeem.Cent, 4*dollar)
	sell("ab-1002", "Dana", 4*dollar, 4*dollar)
	sell("4711", "DANA", 1250*dollar, 0)
	sell(long+"a", "Straße", dollar, dollar)
	sell(long+"b", "", dollar, dollar)
	id := string(first.ID)
	for text, want := range map[string][]uint64{
		strings.ToLower(id): {1}, " " + strings.ToLower(id[3:]) + " ": {1}, "S2" + id[2:]: nil, id[:7]: nil,
		"Ab-100": {2, 1}, "ab-1002": {2}, "1001": nil, strings.ToLower(long): {5, 4}, long + "B": {5},
		"dAna": {3, 2}, "JOSE\u0301": {1}, "STRASSE": {4}, "dan": nil,
		"12.5": {1}, "$12.50": {1}, "1,250.00": {3}, "4": {3, 2, 1}, "4.00": {2, 1},
	} {
		var got []uint64
		for _, sale := range all(t, s, daybook.Query{Find: text, NewestFirst: true}) {
			got = append(got, sale.Seq)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q found %v; want %v", text, got, want)
		}
	}
}

func TestAnAbandonedQueryStopsWithinABatch(t *testing.T) {
	dir, _ := filled(t, scanBatch+9)
	ctx, abandon := context.WithCancel(t.Context())
	defer abandon()
	var last error
	found := 0
	for _, last = range mustOpen(t, dir).Sales(ctx, daybook.Query{Find: "order"}) {
		found++
		abandon()
	}
	if !errors.Is(last, context.Canceled) || found != scanBatch+1 {
		t.Errorf("got %d, and then %v", found, last)
	}
}

func TestPruningLeavesSoundIndexesEveryUnsettledSaleAndEveryMovement(t *testing.T) {
	dir, _ := filled(t, 30)
	s := mustOpen(t, dir)
	before := movements(t, s, daybook.MovementQuery{})
	dropped, err := s.Prune(noon.Add(15 * time.Minute))
	must(t, err)
	left, err := s.Verify(t.Context())
	must(t, err)
	if unsettled, _ := s.Unsettled(); dropped != 10 || left != 20 || len(unsettled) != 10 || len(all(t, s, daybook.Query{Find: "order"})) != 20 {
		t.Errorf("dropped %d, and left %d of which %d are unsettled", dropped, left, len(unsettled))
	}
	if !reflect.DeepEqual(movements(t, s, daybook.MovementQuery{}), before) {
		t.Error("the movements have changed")
	}
	add(t, s, sample(1)) // its key is free again
}

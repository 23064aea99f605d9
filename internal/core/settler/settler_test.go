package settler_test

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/base/wait"
	"fancash-kiosk/internal/core/code"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/core/settler"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestWithoutALaneTheSettlerCollectsAQueueInTurnAndSendsARefund(t *testing.T) {
	dir := inmemory.Dir(t)
	synctest.Test(t, func(t *testing.T) {
		bank := &inmemory.Fanatics{Sandbox: sandbox.New(sandbox.Options{Harsh: true})}
		stored, err := journal.Open(dir, journal.Options{})
		must(t, err)
		defer stored.Close()
		payload, err := code.ParsePayload(bank.Code(bank.AddCustomer(25 * sale.Dollar)))
		must(t, err)
		var queue []sale.Sale
		for _, key := range []string{"a", "b", "c"} {
			draft := sale.Enter(sale.Request{Key: key, Amount: 10 * sale.Dollar}, "", "shop", "1", time.Now())
			draft.Attach("customer", payload.Assertion)
			draft.AcceptOffline(10*sale.Dollar, "no route")
			must(t, stored.Add(draft.Sale))
			queue = append(queue, *draft.Sale)
		}

		changed, log := new(wait.Broadcast), slog.New(slog.DiscardHandler)
		s := settler.New(queue, settler.Options{
			Journal: stored, Writes: settler.NewWriteStatus(changed, log), Link: bank.Link(new(link.Memory), changed),
			Changed: changed, Logger: log, CallTimeout: 10 * time.Second,
		})
		ctx, stop := context.WithTimeout(t.Context(), time.Minute)
		var running sync.WaitGroup
		running.Go(func() { s.Run(ctx) })
		defer func() { stop(); running.Wait(); s.Close() }()

		for i, left := range []sale.Amount{15 * sale.Dollar, 5 * sale.Dollar, 0} {
			queue[i], err = s.Await(ctx, queue[i].ID, (*sale.Sale).Settled)
			must(t, err)
			if queue[i].BalanceAfter == nil || *queue[i].BalanceAfter != left {
				t.Fatalf("sale %d did not leave %s: %v", i, left, queue[i].History)
			}
		}
		_, err = s.Amend(queue[0].ID, sale.AddRefund(sale.RefundRequest{Key: "r", Amount: 4 * sale.Dollar}))
		must(t, err)
		queue[0], err = s.Await(ctx, queue[0].ID, (*sale.Sale).Settled)
		must(t, err)
		must(t, bank.Ledger().Audit(queue))
		if got := bank.Ledger().Totals(); got != (sandbox.Totals{Captures: 3, Captured: 25 * sale.Dollar, Refunded: 4 * sale.Dollar}) {
			t.Errorf("the ledger has %+v", got)
		}
	})
}

// slowDisk holds up each Put until the test lets it go.
type slowDisk struct {
	settler.Journal
	writing chan struct{}
}

func (d slowDisk) Put(s sale.Sale) error {
	d.writing <- struct{}{}
	<-d.writing
	return d.Journal.Put(s)
}

func TestASaleCanBeReadWhileItsNextStepIsWritten(t *testing.T) {
	stored, err := journal.Open(inmemory.Dir(t), journal.Options{})
	must(t, err)
	defer stored.Close()
	disk, changed, log := slowDisk{stored, make(chan struct{})}, new(wait.Broadcast), slog.New(slog.DiscardHandler)
	s := settler.New(nil, settler.Options{
		Journal: disk, Writes: settler.NewWriteStatus(changed, log), Link: new(inmemory.Fanatics).Link(new(link.Memory), changed), Changed: changed, Logger: log,
	})
	added, err := s.Add(*sale.Enter(sale.Request{Key: "a", Amount: sale.Dollar}, "", "shop", "1", time.Now()).Sale)
	must(t, err)
	var writer sync.WaitGroup
	defer writer.Wait()
	writer.Go(func() { _, _ = s.Amend(added.ID, sale.Cancel("", time.Hour)) })
	<-disk.writing
	release := sync.OnceFunc(func() { close(disk.writing) })
	defer release()
	defer time.AfterFunc(10*time.Second, release).Stop() // a read that waits then sees the cancellation
	if read, err := s.Sale(added.ID); err != nil || read.Outcome != sale.Waiting {
		t.Errorf("the sale is %s, %v; want it as it is on disk", read.Outcome, err)
	}
}

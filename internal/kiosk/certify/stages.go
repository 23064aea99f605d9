package certify

import (
	"context"
	"fmt"

	"fancash-kiosk/redeem"
)

func (t *trial) holdAndVoid(ctx context.Context) error {
	auth := t.newRequest(redeem.OpAuth, Stake, "")
	hold, err := t.send(ctx, "auth", auth)
	if err := t.judgeCall("auth", err); err != nil {
		return err
	}
	if account, err := t.lookup(ctx, "lookup with a hold"); err == nil {
		t.setVerdict("lookup-holds", account.Balance == *t.Before-Stake, "the kiosk does not rely on it")
	}
	again, refusal, err := t.sendRepeat(ctx, "auth again", auth)
	if err != nil {
		return err
	}
	// If Fanatics repeats its first answer, that serves as well as a refusal that carries the first id.
	t.setVerdict("auth-repeat", refusal != nil || again == hold, "it made a second hold, so a lost reply would strand the first unnoticed")
	t.setVerdict("auth-repeat-id", again == hold || (refusal != nil && refusal.FirstID == hold), "a lost auth reply strands a hold, which the kiosk flags")
	if refusal != nil {
		auth.Amount = t.Before.WholeCents() + redeem.Dollar
		_, refusal, err = t.sendRepeat(ctx, "auth again, for more", auth)
		if err != nil {
			return err
		}
		t.setVerdict("auth-repeat-first", refusal != nil && refusal.Kind == redeem.RefusedDuplicate,
			"a hold that a gateway delivers twice may be taken for a short balance")
	}

	void := t.newRequest(redeem.OpVoid, Stake, hold)
	_, err = t.send(ctx, "void", void)
	if err := t.judgeCall("void", err); err != nil {
		return err
	}
	_, refusal, err = t.sendRepeat(ctx, "void again", void)
	if err != nil {
		return err
	}
	t.setVerdict("void-repeat", refusal != nil && (refusal.Kind == redeem.RefusedHoldGone || refusal.FirstID != ""), "a lost void reply may be flagged as a stranded hold")
	return nil
}

func (t *trial) captureAndRefund(ctx context.Context) error {
	hold, err := t.send(ctx, "second auth", t.newRequest(redeem.OpAuth, Stake, ""))
	if err := t.judgeCall("auth", err); err != nil {
		return err
	}
	capture := t.newRequest(redeem.OpCapture, Stake, hold)
	captureID, err := t.send(ctx, "capture", capture)
	if err := t.judgeCall("capture", err); err != nil {
		return err
	}
	again, refusal, err := t.sendRepeat(ctx, "capture again", capture)
	if err != nil {
		return err
	}
	replayed := again == captureID
	t.setVerdict("capture-repeat", refusal != nil || replayed, "a lost capture reply would charge the customer twice; do not trade")
	t.setVerdict("capture-repeat-words", replayed || (refusal != nil && refusal.Kind == redeem.RefusedCaptured), "a lost capture reply sends the sale to review")
	t.setVerdict("capture-repeat-id", replayed || (refusal != nil && refusal.FirstID == captureID), "after a lost capture reply, a refund needs the id from support")

	_, refusal, err = t.sendRepeat(ctx, "void after capture", t.newRequest(redeem.OpVoid, Stake, hold))
	if err != nil {
		return err
	}
	t.setVerdict("void-captured", refusal != nil, "a void would not prove that no capture went through; do not trade")
	if account, err := t.lookup(ctx, "lookup after capture"); err == nil && refusal == nil && account.Balance == *t.Before {
		delete(t.captures, captureID) // the void gave the money back
		return nil
	}
	return t.refundTwice(ctx, captureID)
}

// refundTwice refunds only a part, so that nothing but the reference can be
// the reason for refusing the repeat.
func (t *trial) refundTwice(ctx context.Context, captureID string) error {
	refund := t.newRequest(redeem.OpRefund, redeem.Cent, captureID)
	first, err := t.send(ctx, "refund", refund)
	if err := t.judgeCall("refund", err); err != nil {
		return err
	}
	before, err := t.lookup(ctx, "lookup after refund")
	if err != nil {
		return fmt.Errorf("lookup: %w", err)
	}
	again, refusal, err := t.sendRepeat(ctx, "refund again", refund)
	if err != nil {
		return err
	}
	notPaid := refusal != nil
	if again == first { // the id may be the capture's own, so the balance decides
		after, err := t.lookup(ctx, "lookup after the repeat")
		if err != nil {
			return fmt.Errorf("lookup: %w", err)
		}
		notPaid = after.Balance == before.Balance
		if notPaid {
			t.captures[captureID] += refund.Amount
		}
	}
	t.setVerdict("refund-repeat", notPaid, "it was paid twice; leave fanatics.repeated_refunds_rejected off")
	return nil
}

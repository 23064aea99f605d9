package venue

import "fancash-kiosk/internal/shared/protocol"

// inherit is for a machine that uploads a sale of another lane id. If no active machine has that id, the
// journal has got a new key: its lane was revoked or left and has joined again, or its backup was restored
// on a new machine. The uploader then takes the earlier id, and with it all the lane's sales.
func (t *txn) inherit(heir *member, earlier laneID, branch protocol.Branch) (inherited bool, err error) {
	inUse, err := t.hasActiveMachine(earlier)
	if err != nil || inUse || heir.replaced {
		return false, err
	}
	if _, err := t.openBranch(earlier, branch); err != nil {
		return false, err
	}
	// The heir goes on from the earlier id's cursor. It does no harm that it sends some sales again.
	if err := t.exec(`DELETE FROM branches WHERE lane = $1`, heir.lane); err != nil {
		return false, err
	}
	// The heir has asked for news under its own id, and so has passed over the earlier id's. Give those new ticks.
	if err := t.exec(`UPDATE records SET tell = $1 + number WHERE tell > 0 AND (SELECT lane FROM sales WHERE number = records.number) = $2`, t.Tick, earlier); err != nil {
		return false, err
	}
	t.Tick += protocol.Tick(t.sales)
	for _, table := range []string{"members", "sales", "movements", "risks"} {
		if err := t.exec(`UPDATE `+table+` SET lane = $2 WHERE lane = $1`, heir.lane, earlier); err != nil {
			return false, err
		}
	}
	t.lanesWithNews = append(t.lanesWithNews, heir.lane)
	heir.lane = earlier
	return true, nil
}

func (t *txn) hasActiveMachine(lane laneID) (has bool, err error) {
	err = t.row(`SELECT EXISTS (SELECT 1 FROM members WHERE lane = $1 AND state = $2)`, lane, Active).Scan(&has)
	return has, err
}

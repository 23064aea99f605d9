package hubclient

import (
	"maps"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/shared/protocol"
)

// A lane that moves to another venue leaves its sales with the first venue's hub, which refunds them once the
// lane is retired there. If the second hub could refund them too, a customer could be paid at both.

// formerHub is how much of the journal a hub had when the lane left it.
type formerHub struct {
	HubKey   protocol.KeyHash `json:"hub_key"`
	Revision journal.Revision `json:"revision"`
	Seq      uint64           `json:"seq"` // of the last sale
}

const formerHubsNote journal.Note = "former hubs"

// formerHubs returns, by site, the hubs of the other venues that the lane has left.
func (c *Client) formerHubs() map[string]formerHub {
	former, _ := journal.ReadNote[map[string]formerHub](c.opts.Journal, formerHubsNote) // a damaged note must not stop the uploads
	present := c.state().HubKey
	maps.DeleteFunc(former, func(site string, hub formerHub) bool { return site == c.opts.Setup.Site || hub.HubKey == present })
	return former
}

// noteFormerHub records what the lane leaves with the hub of its present site. The caller holds feedGate.
func (c *Client) noteFormerHub(hub formerHub) error {
	all := map[string]formerHub{c.opts.Setup.Site: hub}
	maps.Copy(all, c.formerHubs())
	if err := journal.WriteNote(c.opts.Journal, formerHubsNote, all); err != nil {
		return sale.Saying(sale.ReasonNotYet, "The lane cannot write its journal (%v). Run fancash-kiosk doctor, and then leave again.", err)
	}
	return nil
}

// amendAtLane changes one of the lane's sales, unless the lane has joined a hub and left that sale with another site's.
func (c *Client) amendAtLane(id sale.ID, change sale.Amendment) (sale.Sale, error) {
	former := c.formerHubs()
	return c.lane.Settler.Amend(id, func(e sale.Edit) error {
		if hub, found := former[e.Site]; found && e.Seq <= hub.Seq && c.Joined() {
			return sale.Saying(sale.ReasonLaneLeft, "This sale was made at site %.200q, before this lane moved. Change it at that site's hub, after fancash-hub retire there.", e.Site)
		}
		return change(e)
	})
}

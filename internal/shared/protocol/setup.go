package protocol

import (
	"fmt"
	"strconv"
	"strings"
)

// Setup holds the settings that decide whose money a sale is. A lane and its hub must agree on them.
type Setup struct {
	Site             string `json:"site"`
	TokenURL         string `json:"token_url"`
	LoyaltyURL       string `json:"loyalty_url"`
	ClientID         string `json:"client_id"`
	CampaignID       string `json:"campaign_id"`
	TestTransactions bool   `json:"test_transactions"`
}

// Differences describes how a lane's set-up differs from its hub's. It is empty if they agree.
func Differences(lane, hub Setup) string {
	var found []string
	compare := func(key, atLane, atHub string) {
		if atLane != atHub {
			found = append(found, fmt.Sprintf("%s is %.200q at the lane and %.200q at the hub", key, atLane, atHub))
		}
	}
	compare("site.id", lane.Site, hub.Site)
	compare("fanatics.token_url", strings.TrimRight(lane.TokenURL, "/"), strings.TrimRight(hub.TokenURL, "/"))
	compare("fanatics.loyalty_url", strings.TrimRight(lane.LoyaltyURL, "/"), strings.TrimRight(hub.LoyaltyURL, "/"))
	compare("fanatics.client_id", lane.ClientID, hub.ClientID)
	compare("fanatics.campaign_id", lane.CampaignID, hub.CampaignID)
	compare("fanatics.test_transactions", strconv.FormatBool(lane.TestTransactions), strconv.FormatBool(hub.TestTransactions))
	return strings.Join(found, "; ")
}

package books

import "fancash-kiosk/internal/core/sale"

// Takings add up the sales of one lane or one stand, as they stand now.
type Takings struct {
	Sales    int           `json:"sales"`
	Captured sale.Amount   `json:"captured"`
	Refunded sale.Amount   `json:"refunded"`
	Net      Signed        `json:"net"`
	Pending  sale.Amount   `json:"pending"`
	Hours    []TakingsHour `json:"hours"` // those with a sale, from midnight
}

// TakingsHour is the part of [Takings] that was sold in one hour.
type TakingsHour struct {
	Hour     int         `json:"hour"`
	Sales    int         `json:"sales"`
	Captured sale.Amount `json:"captured"`
	Net      Signed      `json:"net"`
	Pending  sale.Amount `json:"pending"`
}

// LaneTakings are one lane's, under its present name.
type LaneTakings struct {
	Lane string `json:"lane"`
	Takings
}

// StandTakings are one stand's. Stand is empty for the sales that were made in no stand.
type StandTakings struct {
	Stand string `json:"stand"`
	Takings
}

// VenueTakings split a report's sales twice: by lane, and by stand. Each list is in the order of the names.
type VenueTakings struct {
	Lanes  []LaneTakings  `json:"lanes"`
	Stands []StandTakings `json:"stands"`

	Incomplete string `json:"incomplete,omitempty"` // why the totals may lack sales
}

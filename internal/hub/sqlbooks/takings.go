package sqlbooks

import (
	"context"
	"database/sql"
	"maps"
	"slices"
	"time"

	"fancash-kiosk/internal/shared/books"
)

// Takings adds up the selection's sales for each lane and each stand that has any.
func (b *Books) Takings(ctx context.Context, sel books.Selection, zone *time.Location) (books.VenueTakings, error) {
	all := books.VenueTakings{Lanes: []books.LaneTakings{}, Stands: []books.StandTakings{}}
	if err := b.fillCustomers(ctx, sel); err != nil {
		return all, err
	}
	q, bucketLength := new(query), bucketMillis(zone)
	q.setText(`SELECT %s, t.* FROM (SELECT created_at / %d, lane, stand, COUNT(*), %s FROM sales s WHERE %s GROUP BY 1, 2, 3) t`,
		placeColumns("t"), bucketLength, sums("captured", "refunded", "pending"), q.whereSales(sel))
	lanes, stands := map[string]books.Takings{}, map[string]books.Takings{}
	err := each(ctx, b.DB, q, func(rows *sql.Rows) error {
		var made place
		var bucket int64
		var part books.Takings
		if err := rows.Scan(&made.lane, &made.stand, &bucket, new(string), new(string), &part.Sales, &part.Captured, &part.Refunded, &part.Pending); err != nil {
			return err
		}
		hour := time.UnixMilli(bucket * bucketLength).In(zone).Hour()
		lanes[made.lane] = addTakings(lanes[made.lane], hour, part)
		stands[made.stand] = addTakings(stands[made.stand], hour, part)
		return nil
	})
	for _, name := range slices.SortedFunc(maps.Keys(lanes), books.CompareNames) {
		all.Lanes = append(all.Lanes, books.LaneTakings{Lane: name, Takings: lanes[name]})
	}
	for _, name := range slices.SortedFunc(maps.Keys(stands), books.CompareNames) {
		all.Stands = append(all.Stands, books.StandTakings{Stand: name, Takings: stands[name]})
	}
	return all, failed("add up the sales by lane and stand", err)
}

// addTakings returns t with a part that was sold in one hour.
func addTakings(t books.Takings, hour int, part books.Takings) books.Takings {
	net := books.Signed(part.Captured - part.Refunded)
	t.Sales += part.Sales
	t.Captured += part.Captured
	t.Refunded += part.Refunded
	t.Net += net
	t.Pending += part.Pending
	i, found := slices.BinarySearchFunc(t.Hours, hour, func(h books.TakingsHour, hour int) int { return h.Hour - hour })
	if !found {
		t.Hours = slices.Insert(t.Hours, i, books.TakingsHour{Hour: hour})
	}
	h := &t.Hours[i]
	h.Sales += part.Sales
	h.Captured += part.Captured
	h.Net += net
	h.Pending += part.Pending
	return t
}

-- Each sale's part of its customer's wallet (sale.Wallet), if it has one. It is
-- derived from records. A hub fills it for the open sales when it finds it empty.
CREATE TABLE wallets (
    sale       BIGINT PRIMARY KEY, -- sales.number
    fan        TEXT NOT NULL,
    written_at BIGINT NOT NULL,
    unwanted   BIGINT NOT NULL,
    stranded   BIGINT NOT NULL,
    refunding  BIGINT NOT NULL,
    may_return BIGINT NOT NULL,
    returned   BIGINT NOT NULL
);
CREATE INDEX wallets_fan ON wallets (fan);

-- venue.tick at the sale's latest write, which is its place in /v1/changes. It is NULL until
-- a sale from an earlier schema is written again, and the sale's number serves meanwhile.
-- No number is above venue.tick, so every later write comes after all those sales.
ALTER TABLE sales ADD COLUMN tick BIGINT;
CREATE INDEX sales_changed ON sales ((COALESCE(tick, number)));

-- Each commit that wrote a sale. A restored database uses the same ticks again, but with other marks.
CREATE TABLE commits (
    tick BIGINT PRIMARY KEY, -- venue.tick after the commit
    mark TEXT NOT NULL       -- random
);
INSERT INTO commits SELECT tick, CAST(era AS VARCHAR) FROM venue;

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

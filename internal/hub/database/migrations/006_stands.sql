-- Each time that a lane was put in a stand or taken out of one. A stand exists once it is named here,
-- and all its rows, in every table, have the spelling with which it was first named.
CREATE TABLE assignments (
    lane  TEXT NOT NULL,
    since BIGINT NOT NULL, -- by the hub's clock
    stand TEXT NOT NULL,   -- empty for no stand
    PRIMARY KEY (lane, since)
);

-- The stand that a sale was made in, or empty. It is written once, when the sale first arrives.
ALTER TABLE sales ADD COLUMN stand TEXT NOT NULL DEFAULT '';
ALTER TABLE movements ADD COLUMN stand TEXT NOT NULL DEFAULT ''; -- its sale's
CREATE INDEX sales_stand ON sales (stand, created_at) WHERE stand <> '';

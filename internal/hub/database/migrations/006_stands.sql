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

-- The present name of each lane id, which is that of its active or else its newest machine.
CREATE VIEW lane_names AS SELECT lane, name FROM members m
    WHERE key_hash = (SELECT key_hash FROM members WHERE lane = m.lane ORDER BY state <> 'active', joined_at DESC, key_hash LIMIT 1);

-- See daybook.CustomerKeys. customer is NULL in a sale of an earlier schema, until the first search for a customer.
ALTER TABLE sales ADD COLUMN customer TEXT;
ALTER TABLE sales ADD COLUMN customer_alias TEXT NOT NULL DEFAULT '';
CREATE INDEX sales_customer ON sales (customer);
CREATE INDEX sales_customer_alias ON sales (customer_alias) WHERE customer_alias <> '';

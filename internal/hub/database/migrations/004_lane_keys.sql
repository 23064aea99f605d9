-- The column lane, in every table, holds a lane's id, which never changes. A lane that joins gets the
-- hash of its key as its id. A lane from an earlier schema keeps its name of that time as its id.
-- members.name is the label that people see.
ALTER TABLE members ADD COLUMN name TEXT NOT NULL DEFAULT '';
ALTER TABLE members ADD COLUMN retired_at BIGINT NOT NULL DEFAULT 0; -- 0 unless the hub has taken its sales over
UPDATE members SET name = lane, retired_at = CASE WHEN state = 'retired' THEN last_contact ELSE 0 END;

-- 0 for a sale that is not this venue's money. The hub sends its refunds, and leaves it out of the books.
ALTER TABLE sales ADD COLUMN booked BIGINT NOT NULL DEFAULT 1;

-- Each site and Fanatics service (sale.ServiceID) that this hub has run with. A lane that was
-- away while they changed still uploads sales of the earlier ones.
CREATE TABLE setups (
    site    TEXT NOT NULL,
    service TEXT NOT NULL,
    PRIMARY KEY (site, service)
);

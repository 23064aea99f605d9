-- Times are Unix milliseconds, amounts millionths of a dollar, truth 0 or 1.
-- A column named *_fold holds daybook.Fold of a text.

-- One row. Every write locks it first, which orders all writes of all hubs.
CREATE TABLE venue (
    id          BIGINT PRIMARY KEY,
    era         BIGINT NOT NULL, -- grows with each restore; 0 until a hub has opened the database
    tick        BIGINT NOT NULL, -- grows with each write of a sale
    sales       BIGINT NOT NULL, -- the last sales.number
    movements   BIGINT NOT NULL, -- the last movements.number
    restored_at BIGINT NOT NULL, -- not 0 while a restored hub waits for its lanes
    backup      BIGINT NOT NULL, -- 1 in a backup, until a hub opens it
    hub_key     TEXT NOT NULL    -- the hash of the key that goes with this database
);
INSERT INTO venue VALUES (1, 0, 0, 0, 0, 0, 0, '');

CREATE TABLE invitations (
    secret_hash TEXT PRIMARY KEY,
    expires_at  BIGINT NOT NULL,
    used_by     TEXT NOT NULL -- members.key_hash, or empty
);

-- A machine that has joined as a lane. At most one of a lane's is active.
CREATE TABLE members (
    key_hash     TEXT PRIMARY KEY,
    lane         TEXT NOT NULL,
    state        TEXT NOT NULL,
    joined_at    BIGINT NOT NULL,
    last_contact BIGINT NOT NULL,
    era          BIGINT NOT NULL, -- the last in which it has sent all that it had
    status       BYTEA NOT NULL   -- wire.Status as JSON
);
CREATE INDEX members_lane ON members (lane);

-- How far a journal has been read. A lane has several after a fork.
CREATE TABLE branches (
    lane     TEXT NOT NULL,
    id       TEXT NOT NULL,
    epoch    TEXT NOT NULL,
    revision BIGINT NOT NULL,
    began_at BIGINT NOT NULL,
    gone     BIGINT NOT NULL DEFAULT 0, -- 1 once it has left, and sends its own refunds
    PRIMARY KEY (lane, id)
);

-- What the books select by and add up. It is derived from records, and kept
-- apart so that a report reads narrow rows.
CREATE TABLE sales (
    number       BIGINT PRIMARY KEY, -- in the order of arrival
    id           TEXT NOT NULL UNIQUE, -- in capitals
    random_fold  TEXT NOT NULL,
    lane         TEXT NOT NULL,
    created_at   BIGINT NOT NULL,
    order_id     TEXT NOT NULL,
    order_fold   TEXT NOT NULL,
    cashier_fold TEXT NOT NULL,
    outcome      TEXT NOT NULL,
    settlement   TEXT NOT NULL,
    unsettled    BIGINT NOT NULL,
    attention    BIGINT NOT NULL,
    requested    BIGINT NOT NULL,
    approved     BIGINT NOT NULL,
    captured     BIGINT NOT NULL,
    refunded     BIGINT NOT NULL,
    deducted     BIGINT NOT NULL,
    pending      BIGINT NOT NULL,
    unproven     BIGINT NOT NULL,
    uncollected  BIGINT NOT NULL,
    refunds_owed BIGINT NOT NULL
);
CREATE INDEX sales_created ON sales (created_at, number);
CREATE INDEX sales_lane ON sales (lane, created_at);
CREATE INDEX sales_random ON sales (random_fold);
CREATE INDEX sales_order ON sales (order_fold);
CREATE INDEX sales_cashier ON sales (cashier_fold, created_at);
CREATE INDEX sales_requested ON sales (requested, created_at);
CREATE INDEX sales_partial ON sales (approved, created_at) WHERE approved <> requested;
CREATE INDEX sales_unsettled ON sales (lane) WHERE unsettled = 1;
CREATE INDEX sales_attention ON sales (created_at) WHERE attention = 1;

CREATE TABLE records (
    number      BIGINT PRIMARY KEY, -- sales.number
    branch      TEXT NOT NULL,
    revision    BIGINT NOT NULL,
    base        TEXT NOT NULL,   -- share.Course of what the lane sent last
    last_hold   BIGINT NOT NULL, -- the index of the last hold that the lane has leave for
    tell        BIGINT NOT NULL, -- the tick at which the hub last knew more than the lane, or 0
    work        BIGINT NOT NULL, -- 1 if the next call is the hub's
    worker      TEXT NOT NULL,   -- the hub process that alone may make it
    lease_until BIGINT NOT NULL,
    sealed      BYTEA,           -- the credentials
    record      BYTEA NOT NULL   -- sale.Sale as JSON
);
CREATE INDEX records_tell ON records (tell) WHERE tell > 0;
CREATE INDEX records_work ON records (number) WHERE work = 1;

-- Each side's version of a sale, as it was when a fork split them.
CREATE TABLE versions (
    sale_id TEXT NOT NULL,
    branch  TEXT NOT NULL,
    record  BYTEA NOT NULL,
    PRIMARY KEY (sale_id, branch)
);

-- A row is written once, by the transaction that first proves it.
CREATE TABLE movements (
    number       BIGINT PRIMARY KEY, -- in the order of commits, without gaps
    sale         BIGINT NOT NULL,    -- sales.number
    place        BIGINT NOT NULL,    -- see daybook.MovementsOf
    at           BIGINT NOT NULL,
    asked_at     BIGINT NOT NULL,    -- when the refund was asked for, or the sale made
    kind         TEXT NOT NULL,
    amount       BIGINT NOT NULL,    -- never negative
    lane         TEXT NOT NULL,
    cashier_fold TEXT NOT NULL,
    record       BYTEA NOT NULL,     -- daybook.Movement as JSON
    UNIQUE (sale, place)
);
CREATE INDEX movements_at ON movements (at, number, kind, amount, lane, cashier_fold);
CREATE INDEX movements_asked ON movements (asked_at) WHERE kind = 'refund';

-- What each sale has yet to bring in; a reservation until its outcome arrives.
CREATE TABLE risks (
    sale_id  TEXT PRIMARY KEY,
    lane     TEXT NOT NULL,
    customer TEXT NOT NULL,
    reserved BIGINT NOT NULL,
    pending  BIGINT NOT NULL,
    queued   BIGINT NOT NULL,
    lost     BIGINT NOT NULL,
    lost_at  BIGINT NOT NULL
);

CREATE TABLE balances (
    customer TEXT PRIMARY KEY,
    balance  BIGINT NOT NULL,
    seen_at  BIGINT NOT NULL
);

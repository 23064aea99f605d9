-- A close holds a range of movements.number, so what arrives late is in the next.
CREATE TABLE closes (
    number      BIGINT PRIMARY KEY,
    id          TEXT NOT NULL UNIQUE, -- in capitals
    request_key TEXT NOT NULL,        -- the idempotency key, or empty
    record      BYTEA NOT NULL        -- daybook.Close as JSON
);
CREATE INDEX closes_key ON closes (request_key);

-- Managers' sign-ins and wrong PINs, which hold at every hub process. Tokens
-- and PINs are named by digests.
CREATE TABLE sessions (
    id      TEXT PRIMARY KEY,
    name    BYTEA NOT NULL,
    pin     TEXT NOT NULL,
    ends_at BIGINT NOT NULL
);

CREATE TABLE strikes (
    pin    TEXT PRIMARY KEY,
    record BYTEA NOT NULL -- manager.Strikes as JSON
);

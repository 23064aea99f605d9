ALTER TABLE members ADD COLUMN run TEXT NOT NULL DEFAULT '';  -- a digest of the last protocol.RunHeader
ALTER TABLE members ADD COLUMN shut_down BIGINT NOT NULL DEFAULT 0; -- 1 once that run has ended with nothing unsettled

-- One row, with what the webhook has been told.
CREATE TABLE alerts (
    id    BIGINT PRIMARY KEY,
    state BYTEA NOT NULL -- alerts.state as JSON
);
INSERT INTO alerts VALUES (1, '{}');

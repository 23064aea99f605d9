-- An invitation lets several lanes join.
ALTER TABLE invitations ADD COLUMN uses BIGINT NOT NULL DEFAULT 1;
ALTER TABLE invitations ADD COLUMN stand TEXT NOT NULL DEFAULT '';
ALTER TABLE invitations ADD COLUMN no_secret BIGINT NOT NULL DEFAULT 0;

CREATE TABLE invitation_uses (
    secret_hash TEXT NOT NULL,
    key_hash    TEXT NOT NULL,
    PRIMARY KEY (secret_hash, key_hash)
);
INSERT INTO invitation_uses SELECT secret_hash, used_by FROM invitations WHERE used_by <> '';
ALTER TABLE invitations DROP COLUMN used_by;

-- 1 if the hub must never send this machine the client secret.
ALTER TABLE members ADD COLUMN no_secret BIGINT NOT NULL DEFAULT 0;

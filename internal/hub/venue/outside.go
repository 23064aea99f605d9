package venue

// Explain words a failure of the database as the venue's own methods do.
func Explain(err error) error { return explain(err) }

// Fingerprint is what a database keeps of the keys that go with it.
func (k *Keys) Fingerprint() string { return k.fingerprint() }

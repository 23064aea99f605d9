package warning

// This file declares every warning, once. The status, the screens, doctor, the metrics,
// the OpenAPI files and the manual all come from it: run "make generate" after a change.

// The warnings of a lane.
var (
	DaemonStopped = declare(Spec{
		Code: "daemon_stopped", Severity: Critical, RaisedBy: Lane, Title: "Daemon stopped",
		Text:   "The daemon is not running, so nothing is sold or settled. Start it: sudo systemctl start fancash-kiosk",
		Doctor: Doctor{Check: "daemon"},
	})
	JournalFailed = declare(Spec{
		Code: "journal_failed", Severity: Critical, RaisedBy: Lane, Title: "Journal failed",
		Text:   "The journal cannot be used ({cause}), so sales are declined. Free some disk space, and run fancash-kiosk doctor.",
		Doctor: Doctor{Check: "journal", Fails: true},
	})
	JournalDamaged = declare(Spec{
		Code: "journal_damaged", Severity: Notice, RaisedBy: Lane, Title: "Journal damaged",
		Text: "Parts of the journal that are damaged: {count} ({examples}). Reports leave out what cannot be read. " +
			"At a quiet time, stop the daemon and run: sudo fancash-kiosk repair",
		Doctor: Doctor{Check: "journal", Fails: true},
	})
	JournalForeign = declare(Spec{
		Code: "journal_foreign", Severity: Notice, RaisedBy: Lane, Title: "Journal foreign",
		Text: "The journal has come from {origin}, so the sales that it brought along are neither settled nor refunded here. " +
			"If this is its only copy, run: sudo fancash-kiosk adopt. If it is a clone, see docs/journal.md.",
		Doctor: Doctor{Check: "journal", Fails: true},
	})
	CredentialsRefused = declare(Spec{
		Code: "credentials_refused", Severity: Critical, RaisedBy: Lane, Title: "Credentials refused",
		Text: "Fanatics refuses this kiosk's credentials. Check the client id, the client secret and the redirect address.",
		Doctor: Doctor{
			Check: "daemon", Fails: true,
			Text: "Fanatics refuses the credentials that it started with; if you have changed them, run: sudo systemctl restart fancash-kiosk",
		},
	})
	BadIDToken = declare(Spec{
		Code: "bad_id_token", Severity: Critical, RaisedBy: Lane, Title: "Bad id token",
		Text:   "The last ID token from Fanatics failed its checks, so sales are declined: {cause}.",
		Doctor: Doctor{Check: "id token", Fails: true, Text: "{message} The next code that passes clears this."},
	})
	CodesShortLived = declare(Spec{
		Code: "codes_short_lived", Severity: Notice, RaisedBy: Lane, Title: "Codes short lived",
		Text: "Customers' codes live only {lifetime}, so offline sales stop that long into an outage, and not after {duration}. " +
			"A sale whose code expires before the link returns is lost. " +
			"Ask Fanatics for longer codes, lower the offline caps, or set offline.enabled = false.",
		Doctor: Doctor{Check: "codes"},
	})
	LinkDown = declare(Spec{
		Code: "link_down", Severity: Degraded, RaisedBy: Lane, Title: "Offline",
		Text:   "Fanatics is out of reach: {cause}. Sales up to ${limit} are taken offline.",
		Doctor: Doctor{Check: "network"},
	})
	LinkDownNotSelling = declare(Spec{
		Code: "link_down", Severity: Critical, RaisedBy: Lane, Title: "Offline",
		Text:   "Fanatics is out of reach: {cause}. No sale can be taken offline.",
		Doctor: Doctor{Check: "network"},
	})
	QueueStuck = declare(Spec{
		Code: "queue_stuck", Severity: Notice, RaisedBy: Lane, Title: "Queue stuck",
		Text: "Sales that keep failing though Fanatics is in reach: {count}. The kiosk keeps trying. " +
			"If this lasts, give Fanatics support the trace ids in their history.",
		Doctor: Doctor{Check: "queue"},
	})
	CameraLost = declare(Spec{
		Code: "camera_lost", Severity: Degraded, RaisedBy: Lane, Title: "No camera",
		Text:   "The camera is not working: {cause}",
		Doctor: Doctor{Check: "camera", Fails: true},
		Banner: Banner{Lead: "The camera is not working.", Message: checkCable},
	})
	SerialLost = declare(Spec{
		Code: "serial_lost", Severity: Degraded, RaisedBy: Lane, Title: "No scanner",
		Text:   "The barcode scanner is not working: {cause}",
		Doctor: Doctor{Check: "scanner", Fails: true},
		Banner: Banner{Lead: "The scanner is not working.", Message: checkCable},
	})
	KeyboardLost = declare(Spec{
		Code: "keyboard_lost", Severity: Degraded, RaisedBy: Lane, Title: "No scanner",
		Text:   "The keyboard-mode barcode scanner is not working: {cause}",
		Doctor: Doctor{Check: "scanner", Fails: true},
		Banner: Banner{Lead: "The scanner is not working.", Message: checkCable},
	})
	PrinterLost = declare(Spec{
		Code: "printer_lost", Severity: Degraded, RaisedBy: Lane, Title: "No printer",
		Text:   "The receipt printer is not working: {cause}",
		Doctor: Doctor{Check: "printer", Fails: true},
		Banner: Banner{Lead: "The printer is not working.", Message: "Check its cover and its cables. You can go on selling."},
	})
	PrinterNoPaper = declare(Spec{
		Code: "printer_no_paper", Severity: Degraded, RaisedBy: Lane, Title: "No paper",
		Text:   "The receipt printer is out of paper. Put in a new roll.",
		Doctor: Doctor{Check: "printer", Fails: true},
		Banner: Banner{Lead: "The printer is out of paper.", Message: "Put in a new roll. You can go on selling."},
	})
	ClockWrong = declare(Spec{
		Code: "clock_wrong", Severity: Notice, RaisedBy: Lane, Title: "Clock wrong",
		Text: "This machine's clock is {duration} {ahead or behind}. Sales are dated correctly as far as can be known, but TLS may fail. " +
			"Turn on network time: sudo timedatectl set-ntp true",
		Doctor: Doctor{Check: "clock", Fails: true},
	})
	DiskLow = declare(Spec{
		Code: "disk_low", Severity: Degraded, RaisedBy: Lane | Hub, Title: "Disk low",
		Text:   "The disk has only {free} MB left, and no sale can be recorded once it is full. Free some space.",
		Doctor: Doctor{Check: "disk", Fails: true},
	})
	CertificateEnding = declare(Spec{
		Code: "certificate_ending", Severity: Notice, RaisedBy: Lane | Hub, Title: "Certificate ending",
		Text: "The certificate in {file} is valid only until {date}. Tills and browsers depend on it, and the link between lane and hub does not. " +
			"{how to renew it}",
		Doctor: Doctor{Check: "certificate"},
	})
	NeedsAttention = declare(Spec{
		Code: "needs_attention", Severity: Notice, RaisedBy: Lane, Title: "To review",
		Text:   "Sales that need a manager's attention: {count}. See the manager's page, or fancash-kiosk log --needs-attention.",
		Doctor: Doctor{Check: "journal"},
	})
	TestTransactions = declare(Spec{
		Code: "test_transactions", Severity: Degraded, RaisedBy: Lane, Title: "Test transactions",
		Text:   "Every call is marked as a test, so the shop may not be paid. Remove fanatics.test_transactions before trading.",
		Doctor: Doctor{Check: "config"},
	})
	NoManagerPIN = declare(Spec{
		Code: "no_manager_pin", Severity: Notice, RaisedBy: Lane, Title: "No manager PIN",
		Text:        "There is no manager's PIN, so the manager's page is shut. Add a manager with fancash-kiosk staff add NAME.",
		Doctor:      Doctor{Check: "secrets"},
		StaysAtLane: true, // a lane needs no PIN if its managers work at the hub
	})
)

// The warnings of a lane that has joined a hub. Most are notices, because the lane sells without its hub.
var (
	LaneDiffers = declare(Spec{
		Code: "lane_differs", Severity: Degraded, RaisedBy: Lane, Title: "Set up differently",
		Text: "This lane is not set up like its hub: {differences}. Its test sales and those for another site or service stay out of the venue's totals, " +
			"and it follows none of the hub's settings. Correct the lane's config, and restart it.",
		Doctor: Doctor{Check: "hub", Fails: true},
	})
	SettingsFailed = declare(Spec{
		Code: "settings_failed", Severity: Degraded, RaisedBy: Lane, Title: "Settings not applied",
		Text:   "This lane cannot take the hub's new settings: {cause}. It sells on with its last good ones, and keeps trying.",
		Doctor: Doctor{Check: "hub", Fails: true},
	})
	NoTokens = declare(Spec{
		Code: "no_tokens", Severity: Critical, RaisedBy: Lane, Title: "Cannot get tokens",
		Text: "This lane has no client secret and no hub that serves it, so every sale is declined. " +
			"Join the hub again with a new invitation, or give the lane the secret with fancash-kiosk setup.",
		Doctor: Doctor{Check: "hub", Fails: true},
	})
	HubAway = declare(Spec{
		Code: "hub_away", Severity: Notice, RaisedBy: Lane, Title: "Hub away",
		Text:        withoutHub,
		Doctor:      Doctor{Check: "hub", Fails: true},
		StaysAtLane: true, // it is no longer true when a report reaches the hub
	})
	HubRefuses = declare(Spec{
		Code: "hub_refuses", Severity: Notice, RaisedBy: Lane, Title: "Hub refuses",
		Text:   withoutHub,
		Doctor: Doctor{Check: "hub", Fails: true},
	})
	RefundsWaitForHub = declare(Spec{
		Code: "hub_refunds", Severity: Notice, RaisedBy: Lane, Title: "Hub refunds",
		Text:   "Refunds for other lanes' sales that wait here for the hub: {count}.",
		Doctor: Doctor{Check: "hub"},
	})
	RefundsRejectedByHub = declare(Spec{
		Code: "hub_refunds", Severity: Notice, RaisedBy: Lane, Title: "Hub refunds",
		Text:   "Refunds taken here in the last week that the hub did not send: {count}. The customers may still be owed them. {latest refunds}",
		Doctor: Doctor{Check: "hub"},
	})
	LaneReplaced = declare(Spec{
		Code: "hub_disowns", Severity: Notice, RaisedBy: Lane, Title: "Hub disowns",
		Text: "This lane was retired, and another machine has taken its place. The hub takes its sales, and does nothing else for it. " +
			"Switch this one off once its queue is empty, or give it its own site.lane.",
		Doctor: Doctor{Check: "hub"},
	})
	SalesOfAnotherLane = declare(Spec{
		Code: "hub_disowns", Severity: Notice, RaisedBy: Lane, Title: "Hub disowns",
		Text:   "Sales in this journal that the hub has as another lane's: {count}. Refund or resolve those at the hub.",
		Doctor: Doctor{Check: "hub"},
	})
)

// The warnings of a hub.
var (
	HubStopped = declare(Spec{
		Code: "daemon_stopped", Severity: Critical, RaisedBy: Hub, Title: "Daemon stopped",
		Text:   "The daemon is not running here. Start it: sudo systemctl start fancash-hub",
		Doctor: Doctor{Check: "daemon"},
	})
	HubDatabaseFailed = declare(Spec{
		Code: "hub_database_failed", Severity: Critical, RaisedBy: Hub, Title: "Database failed",
		Text: "The hub cannot write to its database ({cause}), so it stores no sale and sends no refund. " +
			"Lanes go on selling and keep their sales. {remedy}",
		Doctor: Doctor{Check: "database", Fails: true},
	})
	HubStalled = declare(Spec{
		Code: "hub_stalled", Severity: Critical, RaisedBy: Hub, Title: "Hub stalled",
		Text:   "The hub sends no refund: {cause}. Restart it: sudo systemctl restart fancash-hub. If that does not help, see its log.",
		Doctor: Doctor{Check: "daemon", Fails: true},
	})
	HubCredentialsRefused = declare(Spec{
		Code: "credentials_refused", Severity: Critical, RaisedBy: Hub, Title: "Credentials refused",
		Text: "Fanatics refuses the hub's credentials, so the hub sends no refund, and lanes that use the same credentials cannot sell. " +
			"Correct the client id and the client secret with sudo fancash-hub setup, and restart the hub.",
		Doctor: Doctor{Check: "daemon", Fails: true},
	})
	HubRestored = declare(Spec{
		Code: "hub_restored", Severity: Critical, RaisedBy: Hub, Title: "Hub restored",
		Text: "The hub was restored from a backup, and sends no refund of an older sale until it has heard from {lanes}. " +
			"If a lane will not come back, check its refunds with Fanatics support, and resume.",
		Doctor: Doctor{Check: "venue"},
	})
	LanesSilent = declare(Spec{
		Code: "lanes_silent", Severity: Critical, RaisedBy: Hub, Title: "Lanes silent",
		Text:   "No word from {lanes}. Check power and network, and retire a lane that is dead for good.",
		Doctor: Doctor{Check: "venue"},
	})
	LanesNotSelling = declare(Spec{
		Code: "lanes_not_selling", Severity: Critical, RaisedBy: Hub, Title: "Lanes not selling",
		Text:   "No sale can be made at {lanes}: {causes}. The list of lanes has the details.",
		Doctor: Doctor{Check: "venue"},
	})
	ExposureHigh = declare(Spec{
		Code: "exposure_high", Severity: Degraded, RaisedBy: Hub, Title: "Near the offline cap",
		Text:   "Offline sales have used ${total} of the venue's ${cap}. At the cap, lanes decline them.",
		Doctor: Doctor{Check: "venue"},
	})
	LanesOffline = declare(Spec{
		Code: "lanes_offline", Severity: Degraded, RaisedBy: Hub, Title: "Lanes offline",
		Text:   "Fanatics is out of reach of {lanes}.",
		Doctor: Doctor{Check: "venue"},
	})
	HubLinkDown = declare(Spec{
		Code: "link_down", Severity: Degraded, RaisedBy: Hub, Title: "Offline",
		Text:   "Fanatics is out of reach of the hub: {cause}. Refunds wait.",
		Doctor: Doctor{Check: "network"},
	})
	LanesDegraded = declare(Spec{
		Code: "lanes_degraded", Severity: Degraded, RaisedBy: Hub, Title: "Lanes with warnings",
		Text:   "There is a warning at {lanes}: {causes}. The list of lanes has the details.",
		Doctor: Doctor{Check: "venue"},
	})
	AlertsFailing = declare(Spec{
		Code: "alerts_failing", Severity: Degraded, RaisedBy: Hub, Title: "Alerts failing",
		Text: "The webhook takes no alerts: {cause}. Alerts that wait: {count}. The hub keeps trying. " +
			"Check alerts.webhook_url, and try it with: sudo fancash-hub doctor --test-alert",
		Doctor: Doctor{Check: "alerts"},
	})
	HubNeedsAttention = declare(Spec{
		Code: "needs_attention", Severity: Notice, RaisedBy: Hub, Title: "To review",
		Text:   "Sales that need a manager's attention: {count}. See the manager's page, or fancash-hub log --needs-attention.",
		Doctor: Doctor{Check: "venue"},
	})
	HubTestTransactions = declare(Spec{
		Code: "test_transactions", Severity: Degraded, RaisedBy: Hub, Title: "Test transactions",
		Text:   "Every call of the hub is marked as a test. Remove fanatics.test_transactions before trading.",
		Doctor: Doctor{Check: "config"},
	})
)

// The warnings that a hub adds to those that a lane has reported.
var (
	LaneSilent = declare(Spec{
		Code: "lane_silent", Severity: Critical, RaisedBy: HubAboutLane, Title: "Silent",
		Text: "The hub does not hear from this lane. It may be selling alone: check its power and its network. If it is dead for good, retire it.",
	})
	ReplacedMachineRuns = declare(Spec{
		Code: "lane_replaced", Severity: Degraded, RaisedBy: HubAboutLane, Title: "Replaced, but running",
		Text: "This machine was retired and replaced, and has been switched on since. It can only upload its own sales. " +
			"Switch it off, or give it a site.lane of its own. If it is in the wrong hands, run: sudo fancash-hub revoke {id}",
	})
	LaneSharesName = declare(Spec{
		Code: "lane_name_shared", Severity: Notice, RaisedBy: HubAboutLane, Title: "Name shared",
		Text: "Another lane has this name, or one that differs only in case, spacing or leading zeros. Both work. Give one another site.lane.",
	})
	LaneSalesUnbooked = declare(Spec{
		Code: "lane_differs", Severity: Degraded, RaisedBy: HubAboutLane, Title: "Set up differently",
		Text: "This lane's latest sale is a test or is for another site, so it is not in the venue's totals. Compare the lane's config with the hub's.",
	})
	LaneForked = declare(Spec{
		Code: "lane_forked", Severity: Notice, RaisedBy: HubAboutLane, Title: "Lane forked",
		Text: "This lane's journal was restored or cloned. The hub keeps both versions, and holds the sales that were unsettled for review.",
	})
)

// Texts that several warnings share.
const (
	checkCable = "Check its cable, or tell the manager."
	withoutHub = "{cause} Meanwhile sales go on and are kept, refunds wait, and ${room} more can be taken offline."
)

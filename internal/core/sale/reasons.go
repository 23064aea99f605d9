package sale

// This file declares every reason, once. The API's statuses, the OpenAPI files,
// the screens and the manual's tables all come from it: run "make generate" after a change.

const (
	anotherTender = " Ask for another way to pay."
	callManager   = anotherTender + " Tell the manager: "
	showAgain     = "Please show your code again."
	signInAgain   = "Your code has expired. Sign in again for a new one."
)

// Why a code was not taken, or a sale was declined.
var (
	ReasonNotFanCash = declare(ReasonSpec{
		Code: "not_fancash", Group: GroupDecline, Status: 422,
		Text:        "That is not a FanCash code. Ask the customer to open FanCash on their phone.",
		ForCustomer: "That is not a FanCash code.",
	})
	ReasonIncompleteCode = declare(ReasonSpec{
		Code: "incomplete_code", Group: GroupDecline, Status: 422,
		Text:        "Only part of the FanCash code arrived. Scan it again.",
		ForCustomer: showAgain,
	})
	ReasonKeyboardLayout = declare(ReasonSpec{
		Code: "keyboard_layout", Group: GroupDecline, Status: 422,
		Text:        "The scanner garbled the code. Turn Caps Lock off, set the scanner to this computer's keyboard layout, and scan again.",
		ForCustomer: showAgain,
	})
	ReasonTwoCodes = declare(ReasonSpec{
		Code: "two_codes", Group: GroupDecline, Status: 422,
		Text:        "Two FanCash codes are in view. Show one phone at a time.",
		ForCustomer: "One phone at a time, please.",
	})
	ReasonCodeRefused = declare(ReasonSpec{
		Code: "code_refused", Group: GroupDecline, Status: 422,
		Text:        "Fanatics refused this code; it may have expired. Ask the customer to sign in again for a new one.",
		ForCustomer: signInAgain,
	})
	ReasonExchangeRefused = declare(ReasonSpec{
		Code: "exchange_refused", Group: GroupDecline, Status: 422, OurFault: true,
		Text: "Fanatics did not exchange this code, and did not blame it. The fault is likely the kiosk's, not the customer's." + callManager + "run fancash-kiosk doctor.",
	})
	ReasonCodeExpired = declare(ReasonSpec{
		Code: "code_expired", Group: GroupDecline, Status: 422,
		Text:        "This code has expired, or is about to. Ask the customer to sign in again for a new one.",
		ForCustomer: signInAgain,
	})
	ReasonEmailUnverified = declare(ReasonSpec{
		Code: "email_unverified", Group: GroupDecline, Status: 422,
		Text:        "The customer's e-mail address is not verified. They can verify it with Fanatics, or pay another way.",
		ForCustomer: "Verify your e-mail address with Fanatics and sign in again, or pay another way.",
	})
	ReasonAccountRefused = declare(ReasonSpec{
		Code: "account_refused", Group: GroupDecline, Status: 422,
		Text: "Fanatics refused this account." + anotherTender,
	})
	ReasonEmptyBalance = declare(ReasonSpec{
		Code: "empty_balance", Group: GroupDecline, Status: 422,
		Text:        "The FanCash balance is empty." + anotherTender,
		ForCustomer: "FanCash cannot cover this purchase. Please pay another way.",
	})
	ReasonInsufficientBalance = declare(ReasonSpec{
		Code: "insufficient_balance", Group: GroupDecline, Status: 422,
		Text:        "The FanCash balance is ${balance}, less than the ${due} due." + anotherTender,
		ForCustomer: "FanCash cannot cover the whole amount. Ask to pay a part with FanCash, or pay another way.",
	})
	ReasonHoldRefused = declare(ReasonSpec{
		Code: "hold_refused", Group: GroupDecline, Status: 422,
		Text: "Fanatics refused the payment." + anotherTender,
	})
	ReasonOwnHold = declare(ReasonSpec{
		Code: "own_hold", Group: GroupDecline, Status: 422, OurFault: true,
		Text: "A hold that this shop could not release may be freezing up to ${held} of the customer's FanCash, so nothing was charged. " +
			"The hold expires by itself." + callManager + "Fanatics support can release it sooner.",
	})
	ReasonCredentialsRefused = declare(ReasonSpec{
		Code: "credentials_refused", Group: GroupDecline, Status: 422, OurFault: true,
		Text: "Fanatics refused this kiosk's credentials." + callManager + "check the client id, client secret and redirect address.",
	})
	ReasonScopeMissing = declare(ReasonSpec{
		Code: "scope_missing", Group: GroupDecline, Status: 422, OurFault: true,
		Text: "Fanatics does not give this kiosk permission." + callManager + "ask Fanatics for all five FanCash scopes.",
	})
	ReasonBadIDToken = declare(ReasonSpec{
		Code: "bad_id_token", Group: GroupDecline, Status: 422, OurFault: true,
		Text: "The ID token from Fanatics failed its checks." + callManager + "run fancash-kiosk doctor.",
	})
	ReasonNoVerdict = declare(ReasonSpec{
		Code: "no_verdict", Group: GroupDecline, Status: 422, OurFault: true,
		Text: "Fanatics, or something on the way to it, gave no clear answer. It is not the customer's fault. Try again, or ask for another way to pay.",
	})
	ReasonScanGone = declare(ReasonSpec{
		Code: "scan_gone", Group: GroupDecline, Status: 409,
		Text: "That customer is no longer on the lane. Ask them to show the phone again.",
	})
	ReasonStillShown = declare(ReasonSpec{
		Code: "still_shown", Group: GroupDecline, Status: 409,
		Text:        "The phone from before this sale is still at the scanner, and will not pay. Take it away. If it is this customer's, show it again after {window}.",
		ForCustomer: "An earlier phone is still at the scanner. Move it away, wait a moment, and show your code.",
	})
	ReasonLikelyDuplicate = declare(ReasonSpec{
		Code: "likely_duplicate", Group: GroupDecline, Status: 409,
		Text:     "This phone has just paid the same amount for the same order. Check that it is a second sale.",
		Question: "Charge it twice?",
	})
	ReasonFarAboveBalance = declare(ReasonSpec{
		Code: "far_above_balance", Group: GroupDecline, Status: 409,
		Text:     "${due} is far above the FanCash balance of ${balance}. Check the amount.",
		Question: "Is the amount right?",
	})
	ReasonNoScan = declare(ReasonSpec{
		Code: "no_scan", Group: GroupDecline, Status: 422,
		Text: "No FanCash code was shown in time. Start the sale again.",
	})
	ReasonReplaced = declare(ReasonSpec{
		Code: "replaced", Group: GroupDecline, Status: 422,
		Text: "A newer sale took this one's place before a code was shown.",
	})
	ReasonInterrupted = declare(ReasonSpec{
		Code: "interrupted", Group: GroupDecline, Status: 422, OurFault: true,
		Text: "The kiosk stopped before it had an answer, and the customer is not charged. Start the sale again.",
	})
	ReasonJournalFailed = declare(ReasonSpec{
		Code: "journal_failed", Group: GroupDecline, Status: 503, OurFault: true,
		Text: "The kiosk cannot write to its disk." + callManager + "the disk may be full.",
	})
)

// Why the offline policy declined a sale.
var (
	ReasonOfflineDisabled = declare(ReasonSpec{
		Code: "offline_disabled", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and offline sales are turned off." + anotherTender,
	})
	ReasonOfflineNoTokens = declare(ReasonSpec{
		Code: "offline_no_tokens", Group: GroupOffline, Status: 422,
		Text: "This lane has no client secret and no hub that serves it, so it could never collect a sale. Tell the manager." + anotherTender,
	})
	ReasonNeverReached = declare(ReasonSpec{
		Code: "never_reached", Group: GroupOffline, Status: 422,
		Text: "This kiosk has never reached Fanatics with its present settings." + callManager + "check the network, the Fanatics addresses and the client secret.",
	})
	ReasonOfflineTooLong = declare(ReasonSpec{
		Code: "offline_too_long", Group: GroupOffline, Status: 422,
		Text: "Fanatics has been out of reach for too long to take more sales offline." + anotherTender,
	})
	ReasonOfflineCodeTooShort = declare(ReasonSpec{
		Code: "offline_code_too_short", Group: GroupOffline, Status: 422,
		Text: "Fanatics has been out of reach for so long that this code would likely expire before it is back." + anotherTender,
	})
	ReasonOfflineNoHint = declare(ReasonSpec{
		Code: "offline_no_balance", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and this code shows no balance." + anotherTender,
	})
	ReasonOfflineUnverified = declare(ReasonSpec{
		Code: "offline_unverified", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and this code cannot be verified offline." + anotherTender,
	})
	ReasonOfflineSaleCap = declare(ReasonSpec{
		Code: "offline_sale_cap", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and offline a sale is limited to ${limit}." + anotherTender,
	})
	ReasonOfflineCustomerCap = declare(ReasonSpec{
		Code: "offline_customer_cap", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and this customer can spend only ${limit} more offline." + anotherTender,
	})
	ReasonOfflineTotalCap = declare(ReasonSpec{
		Code: "offline_total_cap", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and this lane can take only ${limit} more offline." + anotherTender,
	})
	ReasonOfflineVenueCap = declare(ReasonSpec{
		Code: "offline_venue_cap", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and the venue can take only ${limit} more offline." + anotherTender,
	})
	ReasonOfflineAloneCap = declare(ReasonSpec{
		Code: "offline_alone_cap", Group: GroupOffline, Status: 422,
		Text: "Fanatics is out of reach, and so is the hub. Alone, this lane can take only ${limit} more." + anotherTender,
	})
)

// Why a request about a sale was refused.
var (
	ReasonBadAmount = declare(ReasonSpec{
		Code: "bad_amount", Group: GroupRequest, Status: 400,
		Text: "The amount is not dollars and cents within the limit. Type it like 12.50.",
	})
	ReasonBadRequest = declare(ReasonSpec{
		Code: "bad_request", Group: GroupRequest, Status: 400,
		Text: "The request is wrong in itself. The message names the field and the remedy.",
	})
	ReasonKeyReused = declare(ReasonSpec{
		Code: "idempotency_key_reused", Group: GroupRequest, Status: 422,
		Text: "This Idempotency-Key was used for a different request. Look at that first, and send a new key only if this one is new.",
	})
	ReasonNoSuchSale = declare(ReasonSpec{
		Code: "sale_not_found", Group: GroupRequest, Status: 404,
		Text: "There is no sale with that id. Look it up in the log.",
	})
	ReasonLaneBusy = declare(ReasonSpec{
		Code: "lane_busy", Group: GroupRequest, Status: 409,
		Text: "Another till's sale is waiting at this lane. Try again once that sale is paid or cancelled.",
	})
	ReasonNotOwnSale = declare(ReasonSpec{
		Code: "not_own_sale", Group: GroupRequest, Status: 403,
		Text: "This sale was rung up at another till. Change it there, or give a refund.",
	})
	ReasonTooLateToCancel = declare(ReasonSpec{
		Code: "too_late_to_cancel", Group: GroupRequest, Status: 409,
		Text: "A sale can be cancelled for {window} only. Ask the manager for a refund.",
	})
	ReasonNotCaptured = declare(ReasonSpec{
		Code: "not_captured", Group: GroupRequest, Status: 409,
		Text: "No money is proven captured for this sale, so none can be refunded. Try again once it is captured, or resolve it first.",
	})
	ReasonCaptureIDMissing = declare(ReasonSpec{
		Code: "capture_id_missing", Group: GroupRequest, Status: 409,
		Text: "This sale was captured, but its capture id was lost with the reply. Get the id from Fanatics support and enter it with resolve.",
	})
	ReasonRefundTooLarge = declare(ReasonSpec{
		Code: "refund_too_large", Group: GroupRequest, Status: 422,
		Text: "Only ${limit} of this sale is left to refund.",
	})
	ReasonNothingToResolve = declare(ReasonSpec{
		Code: "nothing_to_resolve", Group: GroupRequest, Status: 409,
		Text: "Nothing about this sale needs attention.",
	})
	ReasonCannotRetry = declare(ReasonSpec{
		Code: "cannot_retry", Group: GroupRequest, Status: 409,
		Text: "This sale cannot be retried: nothing is left to collect, part of it was captured, or its code is no longer kept.",
	})
	ReasonSaleChanged = declare(ReasonSpec{
		Code: "sale_changed", Group: GroupRequest, Status: 409,
		Text: "This sale has changed since you looked at it, so nothing was done. Look at it again, and then decide.",
	})
	ReasonNotAdopted = declare(ReasonSpec{
		Code: "not_adopted", Group: GroupRequest, Status: 422,
		Text: "This sale came with a journal from another machine or lane. Change it there, or run fancash-kiosk adopt if this is the only copy.",
	})
	ReasonNoPrinter = declare(ReasonSpec{
		Code: "no_printer", Group: GroupRequest, Status: 409,
		Text: "This lane has no receipt printer. Set printer.address, or print the receipt's lines at the till.",
	})
	ReasonPrinterFailed = declare(ReasonSpec{
		Code: "printer_failed", Group: GroupRequest, Status: 503,
		Text: "The printer did not print. Check its paper, its cover and its cables, and print the receipt again.",
	})
	ReasonStopping = declare(ReasonSpec{
		Code: "stopping", Group: GroupRequest, Status: 503,
		Text: "The kiosk is stopping. Try again in a moment.",
	})
)

// Why the API or a screen refused a request of any kind.
var (
	ReasonUnauthorized = declare(ReasonSpec{
		Code: "unauthorized", Group: GroupRequest, Status: 401,
		Text: "The token or the manager's session is missing or wrong. Send the token, or sign in again.",
	})
	ReasonForbidden = declare(ReasonSpec{
		Code: "forbidden", Group: GroupRequest, Status: 403,
		Text: "The request comes from a place that may not make it: another site's page, another network, or under an unknown host name.",
	})
	ReasonNoSuchRoute = declare(ReasonSpec{
		Code: "not_found", Group: GroupRequest, Status: 404,
		Text: "There is no such route. /openapi.yaml lists them.",
	})
	ReasonWrongMethod = declare(ReasonSpec{
		Code: "method_not_allowed", Group: GroupRequest, Status: 405,
		Text: "The route takes another method. The Allow header names it.",
	})
	ReasonTooLarge = declare(ReasonSpec{
		Code: "too_large", Group: GroupRequest, Status: 413, StatusToLane: 413,
		Text: "The body is larger than its limit. Nothing of it was stored.",
	})
	ReasonBusy = declare(ReasonSpec{
		Code: "busy", Group: GroupRequest, Status: 429,
		Text: "Too many waiting requests or streams are open. Close some, and try again.",
	})
	ReasonStalled = declare(ReasonSpec{
		Code: "stalled", Group: GroupRequest, Status: 503,
		Text: "One of the daemon's loops has stopped. Restart it.",
	})
	ReasonJournalDamaged = declare(ReasonSpec{
		Code: "journal_damaged", Group: GroupRequest, Status: 500,
		Text: "The answer needs a part of the journal that is damaged. Run fancash-kiosk doctor.",
	})
	ReasonInternal = declare(ReasonSpec{
		Code: "internal", Group: GroupRequest, Status: 500,
		Text: "The daemon failed to answer. Its log has the cause.",
	})
	ReasonNoSuchClose = declare(ReasonSpec{
		Code: "no_such_close", Group: GroupRequest, Status: 404,
		Text: "There is no close with that id. Look it up in the list of closes.",
	})
	ReasonClosedMeanwhile = declare(ReasonSpec{
		Code: "closed_meanwhile", Group: GroupRequest, Status: 409,
		Text: "The books were closed since you looked at the preview, so no second close was made. Look at that close, and then decide.",
	})
	ReasonForeignCursor = declare(ReasonSpec{
		Code: "foreign_cursor", Group: GroupRequest, Status: 400,
		Text: "This cursor is from another lane or hub, or from a journal that was replaced. Keep a cursor for each, or leave after out to start at the beginning.",
	})
	ReasonNobodyOnLane = declare(ReasonSpec{
		Code: "nobody_on_lane", Group: GroupRequest, Status: 404,
		Text: "No customer is on the lane. Ask them to show their FanCash code.",
	})
	ReasonLaneMovedOn = declare(ReasonSpec{
		Code: "lane_moved_on", Group: GroupRequest, Status: 409,
		Text: "Another sale was made on this lane meanwhile. Check it before you go on.",
	})
	ReasonNotHubManager = declare(ReasonSpec{
		Code: "not_hub_manager", Group: GroupRequest, Status: 403,
		Text: "This sale was not made at this lane, and your PIN is good only for this lane's sales. Ask one of the hub's managers.",
	})
	ReasonNoManagerPIN = declare(ReasonSpec{
		Code: "no_manager_pin", Group: GroupRequest, Status: 403,
		Text: "No manager has a PIN. Add one with the command staff add NAME.",
	})
	ReasonManagerNeeded = declare(ReasonSpec{
		Code: "manager_needed", Group: GroupRequest, Status: 403,
		Text: "This needs a manager's name and PIN.",
	})
	ReasonWrongPIN = declare(ReasonSpec{
		Code: "wrong_pin", Group: GroupRequest, Status: 401,
		Text: "The manager's name or PIN is wrong.",
	})
	ReasonLockedOut = declare(ReasonSpec{
		Code: "locked_out", Group: GroupRequest, Status: 429,
		Text: "Too many wrong PINs were typed. Wait, and try again.",
	})
	ReasonBadTillsFile = declare(ReasonSpec{
		Code: "bad_tills_file", Group: GroupRequest, Status: 500,
		Text: "The file of named tills cannot be read, so their tokens cannot be checked. Run fancash-kiosk till list for the cause.",
	})
	ReasonBadStaffFile = declare(ReasonSpec{
		Code: "bad_staff_file", Group: GroupRequest, Status: 500,
		Text: "The file of named managers cannot be read, so nobody can sign in. Mend manager.staff_file.",
	})
)

// Why a hub refused, or could not be asked.
var (
	ReasonBadInvitation = declare(ReasonSpec{
		Code: "bad_invitation", Group: GroupHub, Status: 422, StatusToLane: 403,
		Text: "The invitation is mistyped, used, expired or another hub's. Make a new one with fancash-hub invite.",
	})
	ReasonLaneNameTaken = declare(ReasonSpec{
		Code: "lane_name_taken", Group: GroupHub, Status: 422,
		Text: "Another machine has joined under this lane's name. Give this one its own site.lane, or retire the other.",
	})
	ReasonLaneKeyUsed = declare(ReasonSpec{
		Code: "lane_key_used", Group: GroupHub, Status: 422,
		Text: "This lane's key was revoked, or has left the hub. The lane makes a new one as it joins.",
	})
	ReasonLaneUnknown = declare(ReasonSpec{
		Code: "lane_unknown", Group: GroupHub, Status: 422, StatusToLane: 403,
		Text: "The hub does not know this lane's key, or the lane has lost it. Join again with a new invitation.",
	})
	ReasonLaneRevoked = declare(ReasonSpec{
		Code: "lane_revoked", Group: GroupHub, Status: 422, StatusToLane: 403,
		Text: "The hub has revoked this lane's key. Join again with a new invitation.",
	})
	ReasonLaneReplaced = declare(ReasonSpec{
		Code: "lane_replaced", Group: GroupHub, Status: 422, StatusToLane: 403,
		Text: "This machine was retired, and another has taken its place. Do this at another lane.",
	})
	ReasonLaneDiffers = declare(ReasonSpec{
		Code: "lane_differs", Group: GroupHub, Status: 422,
		Text: "The lane's site, Fanatics addresses, client, campaign or test mode is not the hub's. Correct the lane's config, and join again.",
	})
	ReasonLaneAmbiguous = declare(ReasonSpec{
		Code: "lane_ambiguous", Group: GroupHub, Status: 409,
		Text: "Several machines have that name. Give the id that fancash-hub lanes shows.",
	})
	ReasonLaneLeft = declare(ReasonSpec{
		Code: "lane_left", Group: GroupHub, Status: 422,
		Text: "The lane has left the hub, and settles its own sales. Change the sale there, or retire the lane first.",
	})
	ReasonNoSuchLane = declare(ReasonSpec{
		Code: "lane_not_found", Group: GroupHub, Status: 404,
		Text: "No lane of that name has joined. fancash-hub lanes lists them.",
	})
	ReasonNoSuchStand = declare(ReasonSpec{
		Code: "stand_not_found", Group: GroupHub, Status: 404,
		Text: "There is no stand of that name. fancash-hub lanes lists them.",
	})
	ReasonLaneNewer = declare(ReasonSpec{
		Code: "lane_newer_than_hub", Group: GroupHub, Status: 422, StatusToLane: 400,
		Text: "The lane is newer than the hub. Upgrade fancash-hub; the lane keeps its sales until then.",
	})
	ReasonMalformedUpload = declare(ReasonSpec{
		Code: "malformed_upload", Group: GroupHub, Status: 422, StatusToLane: 400,
		Text: "The hub cannot read what the lane sent, and stored nothing of it. Run fancash-kiosk doctor at the lane.",
	})
	ReasonNotYet = declare(ReasonSpec{
		Code: "not_yet", Group: GroupHub, Status: 422,
		Text: "The hub cannot do this yet. The message says what it is waiting for.",
	})
	ReasonHubDatabaseFailed = declare(ReasonSpec{
		Code: "hub_database_failed", Group: GroupHub, Status: 503, StatusToLane: 503,
		Text: "The hub's database does not answer, or takes no writes. Run fancash-hub doctor.",
	})
	ReasonHubCannotRefund = declare(ReasonSpec{
		Code: "hub_cannot_refund", Group: GroupHub, Status: 503,
		Text: "The hub sends no refunds until a person or its lanes act. Only /healthz gives this reason, and the message has the cause.",
	})
	ReasonHubKeysWrong = declare(ReasonSpec{
		Code: "hub_keys_wrong", Group: GroupHub, Status: 422,
		Text: "The hub's database goes with other keys. Copy them from the state directory of the hub that made it.",
	})
	ReasonHubAway = declare(ReasonSpec{
		Code: "hub_away", Group: GroupHub, Status: 422, StatusToLane: 503,
		Text: "The hub gave no answer. Check that it runs, and the network.",
	})
)

// Why the shop gave up collecting a sale, beside the reasons for a decline. No request fails with these.
var (
	ReasonSupportSaysUnpaid = declare(ReasonSpec{
		Code: "support_found_no_capture", Group: GroupWriteOff,
		Text: "Fanatics support found no capture. The kiosk never charges a customer on a person's word.",
	})
	ReasonResolved = declare(ReasonSpec{
		Code: "closed_by_manager", Group: GroupWriteOff,
		Text: "A manager closed the sale, and may have settled it with the customer another way.",
	})
	ReasonNoSecondHold = declare(ReasonSpec{
		Code: "the_hub_makes_no_second_hold", Group: GroupWriteOff,
		Text: "The hub never makes a second hold for a lane's sale.",
	})
)

package fanatics_test

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

const (
	secret   = "s3cret-of-the-client"
	redirect = "https://shop.example/fancash/"
	fan      = "0A1B2C3D-0000-4000-8000-00000000000F"
)

var capture = redeem.Movement{Op: redeem.OpCapture, Fan: fan, Amount: 1250 * redeem.Cent, Target: "hold-1"}

func options(url string) fanatics.Options {
	return fanatics.Options{
		TokenURL: url + "/token", LoyaltyURL: url + "/", ClientID: "kiosk", ClientSecret: secret, RedirectURI: redirect,
		CountryCode: "USA", Subdivision: "NY",
	}
}

// serve returns a client of a real HTTP server, and a count of its requests.
func serve(t *testing.T, handle http.HandlerFunc, changes ...func(*fanatics.Options)) (*fanatics.Client, *atomic.Int32) {
	requests := new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		handle(w, r)
	}))
	t.Cleanup(server.Close)
	opts := options(server.URL)
	for _, change := range changes {
		change(&opts)
	}
	return fanatics.New(opts), requests
}

func answer(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if len(header) > 0 {
			w.Header().Set(header[0], header[1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func TestEachMovementHasTheDocumentedFields(t *testing.T) {
	const common = `"amount":"12.50","currency":"USD",`
	for op, want := range map[redeem.Operation]string{
		redeem.OpAuth:    `{` + common + `"external_reference_id":"ref","country_code":"USA","subdivision":"NY","test_transaction":false}`,
		redeem.OpCapture: `{` + common + `"auth_transaction_id":"id","country_code":"USA","subdivision":"NY","test_transaction":false}`,
		redeem.OpVoid:    `{` + common + `"external_reference_id":"ref","transaction_id":"id","reason":"why","country_code":"USA","sub_division":"NY","test_transaction":false}`,
		redeem.OpRefund:  `{` + common + `"external_reference_id":"ref","capture_transaction_id":"id","reason":"why","country_code":"USA","sub_division":"NY","test_transaction":false}`,
	} {
		client, _ := serve(t, func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			got := fmt.Sprintf("%s %s %s %s", r.Method, r.URL.Path, r.Header.Get("Authorization"), body)
			if want := fmt.Sprintf("POST /v1/%s/%s Bearer token %s", fan, op, want); got != want || r.Header.Get("Idempotency-Key") != "" {
				t.Errorf("got  %s\nwant %s\nheader %v", got, want, r.Header)
			}
			answer(http.StatusCreated, `{"transaction_id":4471,"rc":"trace-9"}`)(w, r)
		})
		move := redeem.Movement{Op: op, Fan: fan, Amount: capture.Amount, Reference: "ref", Target: "id", Reason: "why"}
		if op == redeem.OpCapture {
			move.Reference = ""
		}
		if receipt, err := client.Move(t.Context(), "token", move); err != nil || receipt != (redeem.Receipt{TransactionID: "4471", TraceID: "trace-9"}) {
			t.Errorf("%s gave %+v, %v", op, receipt, err)
		}
	}
}

func TestOnlyCallsThatMoveNoMoneyAreRetried(t *testing.T) {
	var followed atomic.Bool
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { followed.Store(true) }))
	defer elsewhere.Close()
	for name, c := range map[string]struct {
		handle        http.HandlerFunc
		lookups       int32
		cause, trace  string
		noEffect      bool
		retryAfterCap time.Duration
	}{
		"500":          {handle: answer(500, `{"errors":[],"rc":"trace-1"}`), lookups: 3, cause: "HTTP 500", trace: "trace-1"},
		"reset":        {handle: func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, lookups: 3, cause: "dropped"},
		"cut-off 200":  {handle: answer(200, `{"capture_tr`, "Content-Length", "99"), lookups: 3, cause: "cut off"},
		"cut-off 409":  {handle: answer(409, `{"errors":[{"message":"dupl`), lookups: 3, cause: "cut off"},
		"429 of a day": {handle: answer(429, `{}`, "Retry-After", "86400"), lookups: 1, cause: "429", noEffect: true, retryAfterCap: 15 * time.Second},
		"portal":       {handle: answer(200, "\n<html>Sign in</html>"), lookups: 1, cause: "captive portal"},
		"portal's 403": {handle: answer(403, "<html>Sign in</html>"), lookups: 1, cause: "captive portal"},
		"302":          {handle: answer(302, "", "Location", elsewhere.URL), lookups: 1, cause: "redirected"},
		"307":          {handle: answer(307, "", "Location", elsewhere.URL), lookups: 1, cause: "redirected"},
		"200, no id":   {handle: answer(200, `{"ok":true}`), lookups: 1, cause: "no transaction id"},
	} {
		t.Run(name, func(t *testing.T) {
			client, requests := serve(t, c.handle)
			_, err := client.Move(t.Context(), "token", capture)
			outage, ok := errors.AsType[*redeem.Outage](err)
			if !ok || !strings.Contains(outage.Cause, c.cause) || outage.NoEffect != c.noEffect || outage.TraceID != c.trace ||
				outage.RetryAfter != c.retryAfterCap || requests.Swap(0) != 1 {
				t.Errorf("the capture gave %#v", err)
			}
			if _, err := client.Lookup(t.Context(), "token", fan); !errors.As(err, &outage) || requests.Load() != c.lookups {
				t.Errorf("the lookup gave %v after %d requests; want an outage after %d", err, requests.Load(), c.lookups)
			}
			if followed.Load() {
				t.Error("a redirect was followed")
			}
		})
	}
}

func TestACallThatNeverLeftSaysSo(t *testing.T) {
	closed := httptest.NewServer(nil)
	closed.Close()
	untrusted := httptest.NewUnstartedServer(answer(200, `{"transaction_id":"1"}`))
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	for address, cause := range map[string]string{closed.URL: "refused", untrusted.URL: "TLS failed"} {
		_, err := fanatics.New(options(address)).Move(t.Context(), "token", capture)
		if outage, ok := errors.AsType[*redeem.Outage](err); !ok || !outage.NoEffect || !strings.Contains(outage.Cause, cause) {
			t.Errorf("got %#v; want no effect, and %q", err, cause)
		}
	}
}

func TestACallEndsAtItsTimeOut(t *testing.T) {
	client, _ := serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
		func(o *fanatics.Options) { o.Timeout = 50 * time.Millisecond })
	if _, err := client.Lookup(t.Context(), "token", fan); err == nil || !strings.Contains(err.Error(), "timed out") {
		t.Errorf("got %v", err)
	}
}

// refusing answers the calls that move money, and lets every other through.
func refusing(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if call := path.Base(r.URL.Path); call == "token" || call == "lookup" {
			answer(200, `{"access_token":"token","fancash_balance_amount":"0"}`)(w, r)
			return
		}
		answer(status, body)(w, r)
	}
}

func TestRefusalsAreRecognisedOnlyInFanaticsOwnShape(t *testing.T) {
	stranger := redeem.Refusal{Kind: redeem.RefusedUnexplained, Anonymous: true}
	for body, want := range map[string]redeem.Refusal{
		`{"error":"already_captured","capture_transaction_id":"cap-1"}`:                               {Kind: redeem.RefusedCaptured, FirstID: "cap-1"},
		`{"errors":[{"message":"Hold has already been captured","transaction_id":"cap-1"}],"rc":"t"}`: {Kind: redeem.RefusedCaptured, FirstID: "cap-1"},
		`{"errors":["already captured"],"transaction_id":"hold-1","rc":"t"}`:                          {Kind: redeem.RefusedCaptured},
		`{"errors":["already captured or voided"],"rc":"t"}`:                                          {Kind: redeem.RefusedUnexplained},
		`{"errors":["authorization expired"],"capture_transaction_id":null,"rc":"t"}`:                 {Kind: redeem.RefusedHoldGone},
		`{"errors":["declined"],"transaction_id":"txn-7","rc":"t"}`:                                   {Kind: redeem.RefusedUnexplained},
		`{"errors":["Insufficient funds"],"rc":"t"}`:                                                  {Kind: redeem.RefusedFunds},
		`{"errors":["Insufficient funds"]}`:                                                           stranger,
		`{"message":"already captured","auth_transaction_id":"hold-1"}`:                               stranger,
		``:                      stranger,
		`Authorization expired`: stranger,
	} {
		client, _ := serve(t, refusing(400, body))
		_, err := client.Move(t.Context(), "token", capture)
		if got, ok := errors.AsType[*redeem.Refusal](err); !ok || got.Kind != want.Kind || got.FirstID != want.FirstID || got.Anonymous != want.Anonymous {
			t.Errorf("%s gave %#v; want %+v", body, err, want)
		}
	}
}

func TestARepeatedAuthsRefusalGivesTheFirstIDWhereverItIs(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, want string
	}{
		{400, `{"errors":[{"message":"Reference already in use","details":{"original_transaction_id":"hold-1"}}],"rc":"t"}`, "hold-1"},
		{409, `{"message":"no","auth_transaction_id":"hold-1"}`, "hold-1"},
		{400, `{"errors":["no"],"transaction_id":"the-refusals-own","rc":"t"}`, ""},
		{409, `{"errors":["insufficient funds"],"transaction_id":"the-refusals-own","rc":"t"}`, ""},
		{409, `{"message":"duplicate","transaction_id":"a-gateways-own"}`, ""},
	} {
		client, _ := serve(t, refusing(c.status, c.body))
		_, err := client.Move(t.Context(), "token", redeem.Movement{Op: redeem.OpAuth, Fan: fan, Amount: redeem.Dollar, Reference: "ref"})
		if got, ok := errors.AsType[*redeem.Refusal](err); !ok || got.FirstID != c.want {
			t.Errorf("%s gave %#v; want the id %q", c.body, err, c.want)
		}
	}
}

func TestA2xxIsASuccessOnlyWithANewIDAndNothingAgainstIt(t *testing.T) {
	for body, success := range map[string]bool{
		`{"txn_id":"c-1","result":"ok"}`:                                         true,
		`{"transaction_id":"c-1","status":"COMPLETED","errors":[],"error":null}`: true,
		`{"capture_transaction_id":"hold-1","txn_id":"c-1"}`:                     true,
		`{"transaction_id":"hold-1"}`:                                            false,
		`{"txn_id":"c-1","result":"nok"}`:                                        false,
		`{"txn_id":"c-1","result":"later"}`:                                      false,
		`{"txn_id":"c-1","success":false}`:                                       false,
		`{"txn_id":"c-1","status":"DECLINED"}`:                                   false,
		`{"txn_id":"c-1","status":403}`:                                          false,
		`{"txn_id":"c-1","errors":[{"message":"no"}]}`:                           false,
		`{"txn_id":"c-1","error":"no"}`:                                          false,
	} {
		client, _ := serve(t, refusing(201, body))
		if receipt, err := client.Move(t.Context(), "token", capture); (err == nil) != success || (receipt.TransactionID == "c-1") != success {
			t.Errorf("%s gave %+v, %v", body, receipt, err)
		}
	}
}

func TestARefundsReasonIsCutShortBetweenCharacters(t *testing.T) {
	client, _ := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); !strings.Contains(string(body), `"reason":"x`+strings.Repeat("é", 15)+`"`) {
			t.Errorf("the request is %s", body)
		}
		answer(200, `{"txn_id":"r-1"}`)(w, r)
	})
	if _, err := client.Move(t.Context(), "token", redeem.Movement{Op: redeem.OpRefund, Fan: fan, Reason: "x" + strings.Repeat("é", 400)}); err != nil {
		t.Error(err)
	}
}

func TestARefusalThatQuotesASecretDoesNotPassItOn(t *testing.T) {
	client, _ := serve(t, answer(400, `{"error":"`+secret+`","error_description":"bad assertion a.b.c-assertion","rc":"a.b.c-assertion"}`))
	_, err := client.Exchange(t.Context(), "a.b.c-assertion")
	if text := fmt.Sprintf("%#v", err); err == nil || strings.Contains(text, secret) || strings.Contains(text, "a.b.c") {
		t.Errorf("got %s", text)
	}
}

type claims map[string]any

func sign(key ed25519.PrivateKey, alg string, c claims) string {
	encode := base64.RawURLEncoding.EncodeToString
	body, _ := json.Marshal(c)
	signed := encode([]byte(`{"alg":"`+alg+`"}`)) + "." + encode(body)
	return signed + "." + encode(ed25519.Sign(key, []byte(signed)))
}

func TestTheIDTokenIsValidated(t *testing.T) {
	public, key, _ := ed25519.GenerateKey(nil)
	_, otherKey, _ := ed25519.GenerateKey(nil)
	with := func(changes claims) claims {
		c := claims{"iss": redirect, "aud": "kiosk", "sub": fan, "exp": time.Now().Add(time.Hour).Unix()}
		maps.Copy(c, changes)
		return c
	}
	for want, token := range map[string]string{
		"":                                  sign(key, "EdDSA", with(claims{"aud": []string{"other", "kiosk"}, "iss": "https://shop.example/other-page"})),
		"aud":                               sign(key, "EdDSA", with(claims{"aud": "other"})),
		"nbf":                               sign(key, "EdDSA", with(claims{"nbf": time.Now().Add(time.Hour).Unix()})),
		`iss is "https://id.other.example"`: sign(key, "EdDSA", with(claims{"iss": "https://id.other.example"})),
		"expired":                           sign(key, "EdDSA", with(claims{"exp": time.Now().Add(-time.Hour).Unix()})),
		"no exp":                            sign(key, "EdDSA", with(claims{"exp": nil})),
		"sub":                               sign(key, "EdDSA", with(claims{"sub": "../other"})),
		"signature":                         sign(otherKey, "EdDSA", with(nil)),
		"not a JWT":                         sign(key, "none", with(nil)),
		"missing":                           "",
	} {
		client, _ := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodGet {
				fmt.Fprintf(w, `{"keys":[{"kty":"future"},{"kty":"OKP","crv":"Ed25519","x":%q}]}`, base64.RawURLEncoding.EncodeToString(public))
				return
			}
			wantForm := url.Values{
				"grant_type": {"jwt_bearer"}, "assertion": {"a.b+c.d"}, "redirect_uri": {redirect}, "client_id": {"kiosk"}, "client_secret": {secret},
				"partner_session_id": {"shop/3"},
			}
			_ = r.ParseForm()
			if r.PostForm.Encode() != wantForm.Encode() {
				t.Errorf("the form is %v", r.PostForm)
			}
			fmt.Fprintf(w, `{"access_token":"token","expires_in":60,"token_type":"Bearer","id_token":%q}`, token)
		}, func(o *fanatics.Options) { o.JWKSURL, o.SessionID = o.LoyaltyURL+"keys", "shop/3" })
		grant, err := client.Exchange(t.Context(), "a.b+c.d")
		refusal, _ := errors.AsType[*redeem.Refusal](err)
		if want == "" && (err != nil || grant.Fan != fan || grant.Lifetime != time.Minute) {
			t.Errorf("a good token gave %+v, %v", grant, err)
		}
		if want != "" && (refusal == nil || refusal.Kind != redeem.RefusedIDToken || !strings.Contains(refusal.Detail, want)) {
			t.Errorf("got %v; want a refusal about %q", err, want)
		}
	}
}

func TestTheSignInLinkEscapesItsParts(t *testing.T) {
	const want = "https://id.fanatics.com/account/fancash?client_id=a%26b&redirect_uri=https%3A%2F%2Fshop.example%2Ffancash%2F&campaign_id=c+1"
	if got := fanatics.SignInLink("a&b", redirect, "c 1"); got != want {
		t.Errorf("got %s", got)
	}
}

package alerts_test

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/alerts"
	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/internal/testkit/engines"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

var park = alerts.Site{
	ID: "park", Zone: time.UTC, CompareNames: strings.Compare,
	DescribeLanes: func(lanes []string) string { return "lane " + strings.Join(lanes, ", ") },
}

// venue is hub processes on one real database, with a simulated clock and webhook.
type venue struct {
	t  *testing.T
	db *database.DB

	mu       sync.Mutex // guards the fields below
	troubles []alerts.Trouble
	unheard  map[string]bool
	status   int // with which the webhook answers
	tries    int
	taken    []alerts.Message
}

type process struct {
	*alerts.Alerter
	own  []alerts.Trouble // guarded by the venue's mutex
	dir  string
	stop func()
}

func simulate(t *testing.T, where database.Options, test func(v *venue)) {
	synctest.Test(t, func(t *testing.T) {
		db, err := database.Open(t.Context(), where)
		kt.Must(t, err)
		t.Cleanup(func() { kt.Must(t, db.Close()) })
		test(&venue{t: t, db: db, status: http.StatusOK})
	})
}

func onSQLite(t *testing.T, test func(v *venue)) {
	t.Parallel()
	simulate(t, database.Options{Dir: inmemory.Dir(t), Unsynced: true}, test)
}

func (v *venue) with(change func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	change()
}

func (v *venue) RoundTrip(req *http.Request) (*http.Response, error) {
	var m alerts.Message
	err := json.NewDecoder(req.Body).Decode(&m)
	reply := httptest.NewRecorder()
	v.with(func() {
		v.tries++
		reply.WriteHeader(v.status)
		if v.status == http.StatusOK {
			v.taken = append(v.taken, m)
		}
	})
	return reply.Result(), err
}

// start runs a process in a state directory, or in a new one if dir is empty.
func (v *venue) start(dir string) *process {
	p := &process{dir: dir}
	if dir == "" {
		p.dir = v.t.TempDir()
	}
	p.Alerter = alerts.New(alerts.Options{
		Webhook: &alerts.Webhook{URL: "https://chat.invalid/hook", Transport: v}, Site: park, DB: v.db, Dir: p.dir, Now: time.Now, Logger: slog.New(slog.DiscardHandler),
		Look: func(context.Context) (view alerts.View, _ error) {
			v.with(func() { view = alerts.View{Troubles: slices.Concat(p.own, v.troubles), Unheard: v.unheard} })
			return view, nil
		},
		OwnTroubles: func(context.Context) (own []alerts.Trouble) {
			v.with(func() { own = p.own })
			return own
		},
	})
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { p.Run(ctx) })
	p.stop = func() {
		cancel()
		running.Wait()
	}
	v.t.Cleanup(p.stop)
	time.Sleep(time.Second)
	return p
}

// at gives lanes a warning. An empty name stands for the hub.
func at(spec warning.Spec, lanes ...string) (troubles []alerts.Trouble) {
	for _, lane := range lanes {
		troubles = append(troubles, alerts.Trouble{Warning: spec.With("it is unplugged"), Title: spec.Title, LaneID: lane, Lane: lane})
	}
	return troubles
}

// have makes these the venue's troubles, and lets time pass.
func (v *venue) have(duration time.Duration, troubles ...[]alerts.Trouble) {
	v.with(func() { v.troubles = slices.Concat(troubles...) })
	time.Sleep(duration)
}

// expect checks the messages since the last check, and returns them.
func (v *venue) expect(want ...string) (taken []alerts.Message) {
	v.t.Helper()
	v.with(func() { taken, v.taken = v.taken, nil })
	var got []string
	for _, m := range taken {
		places := m.Lanes
		if m.Hub {
			places = append([]string{"hub"}, places...)
		}
		got = append(got, fmt.Sprint(m.State, " ", m.Severity, " ", m.Code, " ", places))
	}
	if !slices.Equal(got, want) {
		v.t.Fatalf("the webhook got %q; want %q", got, want)
	}
	return taken
}

func TestFiftyLanesWithOneCauseMakeOneMessageOverProcessesAndRestarts(t *testing.T) {
	t.Parallel()
	engines.Each(t, func(t *testing.T, where database.Options) {
		simulate(t, where, func(v *venue) {
			a, b := v.start(""), v.start("")
			var lanes []string
			for i := range 50 {
				lanes = append(lanes, fmt.Sprint(10+i))
				v.have(time.Second/2, at(warning.LinkDown, lanes...), at(warning.HubLinkDown, ""))
			}
			time.Sleep(20 * time.Second)
			everywhere := fmt.Sprint(append([]string{"hub"}, lanes...))
			v.expect("firing warning link_down " + everywhere)

			a.stop()
			b.stop()
			v.have(time.Hour)
			v.start(a.dir)
			time.Sleep(10 * time.Second) // a hub that has just started has not found the trouble yet
			v.have(30*time.Second, at(warning.LinkDown, lanes...), at(warning.HubLinkDown, ""))
			v.start(b.dir)
			v.expect()

			for i := range lanes {
				v.have(time.Second/2, at(warning.LinkDown, lanes[i+1:]...))
			}
			time.Sleep(30 * time.Second)
			v.expect("resolved warning link_down " + everywhere)
		})
	})
}

func TestALastingTroubleHidesNoOtherLanesAndNoTurnForTheWorse(t *testing.T) {
	onSQLite(t, func(v *venue) {
		v.start("")
		v.have(time.Minute, at(warning.CameraLost, "1"))
		v.have(time.Minute, at(warning.CameraLost, "1", "2"))
		v.have(time.Minute, at(warning.CameraLost, "1"))
		told := v.expect("firing warning camera_lost [1]", "firing warning camera_lost [2]", "resolved warning camera_lost [2]")
		for i, want := range []string{
			"FanCash at park. Warning: No camera at lane 1, since Sat 00:00 UTC. The camera is not working: it is unplugged",
			"FanCash at park. Warning: No camera at lane 2, since Sat 00:01 UTC. It goes on at lane 1. The camera is not working: it is unplugged",
			"FanCash at park. Resolved: No camera at lane 2, ended Sat 00:01 UTC. It goes on at lane 1.",
		} {
			if told[i].Text != want {
				t.Errorf("the text is %q; want %q", told[i].Text, want)
			}
		}

		v.with(func() { v.unheard = map[string]bool{"1": true} })
		v.have(time.Minute, at(warning.LinkDown, "3"))
		v.have(time.Minute, at(warning.LinkDownNotSelling, "3"))
		v.have(time.Minute, at(warning.LinkDown, "3"))
		v.have(time.Minute)
		v.expect("firing warning link_down [3]", "firing critical link_down [3]", "resolved critical link_down [3]")
	})
}

func TestAFlappingFaultDoesNotFlood(t *testing.T) {
	onSQLite(t, func(v *venue) {
		v.start("")
		v.have(6*time.Second, at(warning.CameraLost, "1"))
		v.have(time.Minute)
		v.expect()

		for range 20 {
			v.have(30*time.Second, at(warning.CameraLost, "1"))
			v.have(30 * time.Second)
		}
		time.Sleep(time.Minute)
		const begins, ends = "firing warning camera_lost [1]", "resolved warning camera_lost [1]"
		v.expect(begins, ends, begins, ends)

		for lane := range 20 { // each lane only once, so that none counts as flapping
			v.have(30*time.Second, at(warning.PrinterNoPaper, fmt.Sprint(lane)))
			v.have(30 * time.Second)
		}
		v.with(func() {
			if len(v.taken) < 6 || len(v.taken) > 8 {
				t.Errorf("twenty short faults in twenty minutes made %d messages", len(v.taken))
			}
		})
	})
}

func TestMessagesWaitInOrderForAFailingWebhook(t *testing.T) {
	onSQLite(t, func(v *venue) {
		v.status = http.StatusServiceUnavailable
		a := v.start("")
		v.have(time.Minute, at(warning.LaneSilent, "1"))
		v.have(4 * time.Minute)
		a.stop()
		b := v.start("")
		if cause, waiting := b.Failure(); cause != "it answers with HTTP 503" || waiting != 2 {
			t.Errorf("the failure is %q, with %d waiting", cause, waiting)
		}
		v.with(func() {
			if v.tries < 5 || v.tries > 15 {
				t.Errorf("there were %d tries in five minutes", v.tries)
			}
			v.status = http.StatusOK
		})
		time.Sleep(70 * time.Second)
		v.expect("firing critical lane_silent [1]", "resolved critical lane_silent [1]")
		if cause, waiting := b.Failure(); cause != "" || waiting != 0 {
			t.Errorf("afterwards the failure is %q, with %d waiting", cause, waiting)
		}
	})
}

func TestAMessageThatTheWebhookCallsMalformedDoesNotBlockTheNext(t *testing.T) {
	onSQLite(t, func(v *venue) {
		v.status = http.StatusBadRequest
		v.start("")
		v.have(3*time.Minute, at(warning.CameraLost, "1"), at(warning.LaneSilent, "2"))
		v.with(func() { v.status = http.StatusOK })
		time.Sleep(70 * time.Second)
		v.expect("firing critical lane_silent [2]")
	})
}

func TestATroubleOfOneProcessIsToldOnceWhicheverSends(t *testing.T) {
	onSQLite(t, func(v *venue) {
		v.start("")
		standby := v.start("")
		v.with(func() { standby.own = at(warning.HubLinkDown, "") })
		time.Sleep(2 * time.Minute)
		v.expect("firing warning link_down [hub]")
		standby.stop()
		time.Sleep(30 * time.Second)
		v.expect("resolved warning link_down [hub]")
	})
}

// renameTable breaks or mends the alerts' storage.
func (v *venue) renameTable(from, to string) {
	kt.Must(v.t, v.db.Write(v.t.Context(), func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, "ALTER TABLE "+from+" RENAME TO "+to)
		return err
	}))
}

func TestAFailedDatabaseIsToldOnceAndItsEndAlsoAfterARestart(t *testing.T) {
	onSQLite(t, func(v *venue) {
		sender, standby := v.start(""), v.start("")
		v.have(30*time.Second, at(warning.CameraLost, "1"))
		v.expect("firing warning camera_lost [1]")

		v.renameTable("alerts", "gone")
		down := slices.Concat(at(warning.HubDatabaseFailed, ""), at(warning.HubCredentialsRefused, ""))
		v.with(func() { sender.own, standby.own = down, down })
		time.Sleep(2 * time.Minute)
		v.expect("firing critical credentials_refused [hub]", "firing critical hub_database_failed [hub]")

		sender.stop()
		v.with(func() { standby.own = nil })
		v.renameTable("gone", "alerts")
		v.start(sender.dir)
		time.Sleep(time.Minute)
		v.expect("resolved critical credentials_refused [hub]", "resolved critical hub_database_failed [hub]")
	})
}

func TestAStandbyTellsOfAFailedDatabaseIfTheSenderDiedWithIt(t *testing.T) {
	onSQLite(t, func(v *venue) {
		sender, standby := v.start(""), v.start("")
		v.renameTable("alerts", "gone")
		sender.stop()
		v.with(func() { standby.own = at(warning.HubDatabaseFailed, "") })
		time.Sleep(6 * time.Minute)
		v.expect("firing critical hub_database_failed [hub]")
	})
}

func TestUsersTextMakesNoMentionLinkOrMarkup(t *testing.T) {
	onSQLite(t, func(v *venue) {
		const name = "<!channel> <@U1> @here [pay](https://evil.example) www.evil.example *a* _b_ ~c~ `d` :fire: \\ \n# e\u202e Beer & beer_1"
		v.start("")
		v.have(time.Minute, at(warning.CameraLost, name))
		text := v.expect("firing warning camera_lost [" + name + "]")[0].Text
		for _, markup := range []string{"<", ">", "@", "[", "]", "://", "evil.example", "*", "_b", "~", "`", ":fire", "\\", "\n", "\u202e"} {
			if strings.Contains(text, markup) {
				t.Errorf("%q is in %q", markup, text)
			}
		}
		if !strings.Contains(text, "Beer &amp; beer_1") {
			t.Errorf("plain words were changed in %q", text)
		}
	})
}

func TestAFailureNamesItsCauseAndNoPartOfTheAddress(t *testing.T) {
	t.Parallel()
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a redirect was followed") }))
	defer elsewhere.Close()
	hook := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Query().Get("do") {
		case "redirect":
			http.Redirect(w, r, elsewhere.URL, http.StatusTemporaryRedirect)
		case "drop":
			panic(http.ErrAbortHandler)
		default:
			http.Error(w, "there is no "+r.URL.Path, http.StatusNotFound)
		}
	})
	plain, untrusted := httptest.NewServer(hook), httptest.NewTLSServer(hook)
	defer plain.Close()
	defer untrusted.Close()
	for address, want := range map[string]string{
		plain.URL + "/s3cret?do=redirect": "it answers with a redirect (HTTP 307), which the hub does not follow",
		plain.URL + "/s3cret?do=drop":     "the connection fails",
		plain.URL + "/s3cret":             "it answers with HTTP 404",
		untrusted.URL + "/s3cret":         "its certificate is not trusted",
		plain.URL + "/s3cret%zz":          "its address is malformed",
	} {
		webhook := alerts.Webhook{URL: sale.Secret(address)}
		if err := webhook.SendTest(t.Context(), park); err == nil || err.Error() != want {
			t.Errorf("%s gave %v; want %q", address, err, want)
		}
	}
}

package browser

import (
	"context"
	"encoding/json"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/testkit/kiosktest"
)

// size is a screen, in CSS pixels.
type size struct{ width, height int64 }

var (
	terminal = size{800, 480}
	handheld = size{390, 844}
	laptop   = size{1366, 768}
)

// tab is one page in the browser. Its methods wait for what they need, and end
// the test if that does not come.
type tab struct {
	t    *testing.T
	ctx  context.Context
	size size
}

// recordNotes records the notes that the page plays.
const recordNotes = `window.notes = [];
	OscillatorNode.prototype.start = new Proxy(OscillatorNode.prototype.start, {
		apply: (start, note, args) => { notes.push(note.frequency.value); return start.apply(note, args) } })`

// open shows a page, with no cookies or storage, on a terminal whose own time zone is not the shop's.
func open(t *testing.T, url string) *tab {
	t.Helper()
	return openIn(chromium.ctx, t, url, chromedp.WithNewBrowserContext())
}

// another opens a second tab that shares this one's cookies and storage.
func (b *tab) another(url string) *tab {
	b.t.Helper()
	return openIn(b.ctx, b.t, url)
}

func openIn(parent context.Context, t *testing.T, url string, options ...chromedp.ContextOption) *tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(parent, options...)
	b := &tab{t: t, ctx: ctx}
	kiosktest.Must(t, chromedp.Do(ctx))
	messages := chromedp.Console(ctx)
	var watching sync.WaitGroup
	watching.Go(func() {
		for message, err := range messages {
			if err == nil && (message.IsException() || message.Source == "security") {
				t.Errorf("the page reports: %s", message)
			}
		}
	})
	t.Cleanup(func() { closeTab(); watching.Wait() })
	_, err := chromedp.Call(ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: recordNotes})
	kiosktest.Must(t, err)
	_, err = chromedp.Call(ctx, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: "Asia/Kathmandu"})
	kiosktest.Must(t, err)
	b.resize(terminal)
	b.do(chromedp.Navigate(url))
	return b
}

func try[T any](b *tab, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, kiosktest.Patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.t.Helper()
	value, err := try(b, action)
	kiosktest.Must(b.t, err)
	return value
}

func (b *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, chromedp.Steps(actions...))
}

// script puts each argument in place of a %s, as a JavaScript literal.
func script(js string, args ...any) string {
	parts := strings.Split(js, "%s")
	for i, arg := range args {
		literal, _ := json.Marshal(arg) // tests pass plain values
		parts[i] += string(literal)
	}
	return strings.Join(parts, "")
}

func eval[T any](b *tab, js string) T {
	b.t.Helper()
	return run(b, chromedp.Evaluate[T](js, chromedp.EvalAwaitPromise))
}

// until waits for an expression to be true, through any reload.
func (b *tab) until(js string) {
	b.t.Helper()
	for deadline := time.Now().Add(kiosktest.Patience); ; time.Sleep(15 * time.Millisecond) {
		done, err := try(b, chromedp.Evaluate[bool]("Boolean("+js+")"))
		if done {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("waited in vain for %s (%v). The page says:\n%s", js, err, b.text("body"))
		}
	}
}

// see waits for a visible element that holds each of the texts.
func (b *tab) see(selector string, texts ...string) {
	b.t.Helper()
	b.until(script(`[...document.querySelectorAll(%s)].some(e => e.checkVisibility() &&
		(%s ?? []).every(text => e.innerText.replace(/\s+/g, " ").includes(text)))`, selector, texts))
}

// gone waits until no such element is visible.
func (b *tab) gone(selector string) {
	b.t.Helper()
	b.until(script(`![...document.querySelectorAll(%s)].some(e => e.checkVisibility())`, selector))
}

func (b *tab) text(selector string) string {
	b.t.Helper()
	return strings.TrimSpace(eval[string](b, script(`document.querySelector(%s).innerText`, selector)))
}

func (b *tab) value(selector string) string {
	b.t.Helper()
	return eval[string](b, script(`document.querySelector(%s).value`, selector))
}

func (b *tab) resize(to size) {
	b.t.Helper()
	b.size = to
	b.do(chromedp.EmulateViewport(to.width, to.height))
}

func (b *tab) reload() {
	b.t.Helper()
	b.do(chromedp.Reload())
}

func (b *tab) toFront() {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, page.BringToFront, struct{}{})
	kiosktest.Must(b.t, err)
}

// loseNextReply lets the page's next POST reach the daemon, and fails it there.
func (b *tab) loseNextReply() {
	b.t.Helper()
	eval[bool](b, `{ const real = fetch; window.fetch = async (url, init) => {
		if (init?.method !== "POST") return real(url, init);
		window.fetch = real; await real(url, init); throw new TypeError("the reply was lost") } }; true`)
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

package browser

import (
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"fancash-kiosk/internal/testkit/kiosktest"
)

// waitForControl waits until a control is enabled and nothing covers it, and returns its middle.
func (b *tab) waitForControl(selector string) (x, y float64) {
	b.t.Helper()
	b.until(script(`(() => {
		const e = document.querySelector(%s);
		if (!e?.checkVisibility() || e.disabled) return false;
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		window.middle = [box.x + box.width / 2, box.y + box.height / 2];
		return e.contains(document.elementFromPoint(...middle));
	})()`, selector))
	middle := eval[[2]float64](b, "middle")
	return middle[0], middle[1]
}

func (b *tab) click(selector string) {
	b.t.Helper()
	b.do(chromedp.MouseClickXY(b.waitForControl(selector)))
}

func (b *tab) doubleClick(selector string) {
	b.t.Helper()
	x, y := b.waitForControl(selector)
	b.do(chromedp.MouseClickXY(x, y), chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
}

// touch taps with a finger, and waits for the click that the browser makes of it.
func (b *tab) touch(selector string) {
	b.t.Helper()
	x, y := b.waitForControl(selector)
	eval[bool](b, `addEventListener("click", () => window.touching = false, {once: true, capture: true}); window.touching = true`)
	b.do(chromedp.TapXY(x, y))
	b.until("!window.touching")
}

// touchKeys taps the keys of a pad on the screen.
func (b *tab) touchKeys(pad, keys string) {
	b.t.Helper()
	for _, key := range keys {
		b.touch(pad + ` [data-key="` + string(key) + `"]`)
	}
}

// personGap is the least time between a person's keys. More does no harm.
const personGap = 70 * time.Millisecond

// press types as a person does.
func (b *tab) press(keys string) {
	b.t.Helper()
	for _, key := range keys {
		b.keyDown(key, now())
		time.Sleep(personGap)
	}
}

// fill replaces a field's text all at once, as pasting does.
func (b *tab) fill(selector, text string) {
	b.t.Helper()
	b.click(selector)
	eval[bool](b, script(`document.querySelector(%s).select(); true`, selector))
	_, err := chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: text})
	kiosktest.Must(b.t, err)
}

// choose sets a list or a date, whose pop-ups are the browser's and not the page's.
func (b *tab) choose(selector, value string) {
	b.t.Helper()
	b.waitForControl(selector)
	equal(b.t, selector, eval[string](b, script(`{ const e = document.querySelector(%s); e.value = %s;
		for (const type of ["input", "change"]) e.dispatchEvent(new Event(type, {bubbles: true})); e.value }`, selector, value)), value)
}

// scan sends text as real keys, as a keyboard-mode scanner does. The keys carry
// their own times, so that on a slow machine the page does not mistake the scanner for a person.
func (b *tab) scan(text string) {
	b.t.Helper()
	start := now()
	for i, character := range text {
		b.keyDown(character, start+float64(i)/1e5)
	}
}

func now() float64 { return float64(time.Now().UnixMicro()) / 1e6 }

// keyDown is one event with its text. chromedp.KeyEvent sends the text apart,
// and so types it even when the page has refused the key, as no keyboard does.
func (b *tab) keyDown(character rune, at float64) {
	b.t.Helper()
	key := input.DispatchKeyEventParams{
		Type: input.DispatchKeyEventTypeKeyDown, Key: string(character), Text: string(character), Timestamp: input.TimeSinceEpoch(at),
	}
	if named := kb.Keys[character]; character == '\n' {
		key.Key, key.Text, key.Modifiers = "j", "", int64(chromedp.ModifierCtrl)
	} else if character < ' ' {
		key.Key, key.Text, key.WindowsVirtualKeyCode = named.Key, named.Text, named.Windows
	}
	_, err := chromedp.Call(b.ctx, input.DispatchKeyEvent, key)
	kiosktest.Must(b.t, err)
}

// scanFast is like scan, for a barcode that the page can recognize only by its speed. Its keys are made
// inside the page, since no pause may come between them. It reports whether the
// page kept every one from the browser.
func (b *tab) scanFast(text string) (swallowed bool) {
	b.t.Helper()
	return eval[bool](b, script(`[...%s]
		.map(c => new KeyboardEvent("keydown", {key: c === "\r" ? "Enter" : c, bubbles: true, cancelable: true}))
		.map((event, _, [first]) => Object.defineProperty(event, "timeStamp", {value: first.timeStamp}))
		.map(event => document.activeElement.dispatchEvent(event)).every(acted => !acted)`, text))
}

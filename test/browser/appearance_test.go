package browser

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"fancash-kiosk/internal/testkit/kiosktest"
)

var gallery = flag.String("gallery", "", "save a picture of each inspected state, at each size, in this folder")

const axePath = "../../node_modules/axe-core/axe.min.js"

const seriousViolations = `axe.run({resultTypes: ["violations"], preload: false}).then(({violations}) => violations
	.filter(v => v.impact === "serious" || v.impact === "critical")
	.flatMap(v => v.nodes.map(node => v.id + " at " + node.target + ": " + node.failureSummary)))`

// overflowing lists the elements that overflow their place. A cashier cannot scroll to them.
const overflowing = `[
	document.documentElement.scrollWidth > innerWidth && "the page is too wide",
	document.querySelector("#stage") && document.documentElement.scrollHeight > innerHeight && "the page is too tall",
	...[...document.querySelectorAll(".sheet-body, #log, #rows td:not(.text), #totals dd")]
		.map(e => e.checkVisibility() && e.scrollWidth > e.clientWidth + 1 && e.innerText + " is cut off"),
	...[...document.querySelectorAll("#words > *, #aim > *, #actions > *")].filter(e => e.checkVisibility()).map(e => {
		const box = e.getBoundingClientRect(), room = e.parentElement.getBoundingClientRect();
		return Math.max(room.top - box.top, box.bottom - room.bottom, room.left - box.left, box.right - room.right) > 2 && e.innerText + " spills over";
	}),
].filter(Boolean)`

// inspect checks that the current state fits each size of screen, and that
// axe-core finds nothing serious in it.
func (b *tab) inspect(name string) {
	b.t.Helper()
	for _, size := range []size{handheld, laptop, terminal} {
		b.resize(size)
		for _, misfit := range eval[[]string](b, overflowing) {
			b.t.Errorf("%s at %v: %s", name, size, misfit)
		}
		b.addToGallery(name)
	}
	source, err := os.ReadFile(axePath)
	if err != nil {
		// In a test of its own, so that the rest of this one still runs.
		b.t.Run("axe-core on "+name, func(t *testing.T) { kiosktest.SkipForMissingTool(t, fmt.Errorf("%w; run npm ci", err)) })
		return
	}
	if !eval[bool](b, `"axe" in window`) {
		eval[bool](b, string(source)+"; true")
	}
	for _, violation := range eval[[]string](b, seriousViolations) {
		b.t.Errorf("%s: %s", name, violation)
	}
}

// addToGallery adds the current state to the gallery, if one is asked for.
func (b *tab) addToGallery(name string) {
	b.t.Helper()
	if *gallery != "" {
		b.screenshot(filepath.Join(*gallery, fmt.Sprintf("%d-%s.png", b.size.width, name)))
	}
}

func (b *tab) screenshot(path string) {
	b.t.Helper()
	b.do(chromedp.MouseEvent(chromedp.MouseMoved, 0, 0))
	kiosktest.Must(b.t, os.MkdirAll(filepath.Dir(path), 0o755))
	kiosktest.Must(b.t, os.WriteFile(path, run(b, chromedp.CaptureScreenshot()), 0o644))
}

func (b *tab) emulateMedia(media string) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media})
	kiosktest.Must(b.t, err)
}

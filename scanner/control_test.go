package scanner

import (
	"flag"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"fancash-kiosk/scanner/internal/v4l2"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

var (
	lanes    = flag.Int("lanes", 0, "how many cameras TestFiguresOfTheControlLoop tries in each lighting")
	laneSeed = flag.Uint64("lane-seed", 0, "the first of them")
)

// counter is a Scanner on a modelled lane, with the loop closed through the system calls.
type counter struct {
	*rig
	lane   *lane
	camera *v4l2test.Camera
	mu     sync.Mutex // guards lane
	queue  *rand.Rand // the same customers, whatever the camera does
}

func openCounter(t *testing.T, l *lane, controls string) *counter {
	c, m := &counter{lane: l, queue: rand.New(rand.NewPCG(l.rng.Uint64(), 2))}, v4l2test.NewMachine(t)
	c.camera = m.Plug("video0", l.camera(func(s shot) []byte {
		c.mu.Lock()
		defer c.mu.Unlock()
		return l.film(s)
	}))
	c.rig = rigOn(t, m, Options{Controls: controls, Country: "USA"}).start(t)
	time.Sleep(time.Second)
	return c
}

func (c *counter) show(p *heldPhone) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lane.phone = p
}

// serve shows a phone until it is read, or for limit, and returns the time from
// its coming into view. It stays for linger, and the next follows within a second.
func (c *counter) serve(p *heldPhone, limit, linger time.Duration) time.Duration {
	c.show(p)
	for !slices.Contains(c.texts(), p.text) && time.Since(p.inViewAt()) < limit {
		time.Sleep(frameTime / 4)
	}
	delay := max(time.Since(p.inViewAt()), 0)
	time.Sleep(linger)
	c.show(nil)
	time.Sleep(time.Duration(300+c.queue.IntN(700)) * time.Millisecond)
	return delay
}

// trial returns the delays of some phones after the first, which may have to find the focus.
func trial(t *testing.T, r lighting, seed uint64, controls string, phones int) (first time.Duration, delays []time.Duration) {
	synctest.Test(t, func(t *testing.T) {
		c := openCounter(t, newLane(r, seed), controls)
		first = c.serve(c.lane.newPhone(t, c.queue), 5*time.Second, 700*time.Millisecond)
		for range phones {
			p := c.lane.newPhone(t, c.queue)
			delays = append(delays, c.serve(p, 1500*time.Millisecond, 300*time.Millisecond))
			if delays[len(delays)-1] > 500*time.Millisecond && controls == "" {
				t.Logf("late on lane %d: %.0f cd/m², pulsed at %.0f Hz, %.1f pixels a module", seed, p.luminance, p.pulseHz, p.module)
			}
		}
	})
	return first, delays
}

func inTime(delays []time.Duration) int {
	return len(slices.DeleteFunc(slices.Clone(delays), func(d time.Duration) bool { return d > 500*time.Millisecond }))
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("gives the reader many frames that it cannot read")
	}
}

func TestPhonesAreReadWithinHalfASecondInEveryLight(t *testing.T) {
	skipIfShort(t)
	for i, r := range lightings {
		if r.focusMotor {
			continue
		}
		if first, delays := trial(t, r, uint64(i), "", 2); inTime(delays) < len(delays) || first > 500*time.Millisecond {
			t.Errorf("%s: the first phone took %v, and the next %v", r.name, first, delays)
		}
	}
}

func TestFocusIsKnownByTheThirdPhoneAtTheCountersDistance(t *testing.T) {
	skipIfShort(t)
	synctest.Test(t, func(t *testing.T) {
		c := openCounter(t, newLane(lightings[4], 4), "")
		// One that is read while the lens is on its way leaves the focus for the next to find.
		for i, limit := range []time.Duration{4 * time.Second, 4 * time.Second, 500 * time.Millisecond, 500 * time.Millisecond} {
			p := c.lane.newPhone(t, c.queue)
			p.focus = c.lane.counterFocus
			if delay := c.serve(p, limit, 500*time.Millisecond); delay >= limit {
				t.Errorf("phone %d took %v", i, delay)
			}
		}
	})
}

func TestDimPhoneIsReadAfterABrightOneAndTheControlsArePutBack(t *testing.T) {
	skipIfShort(t)
	synctest.Test(t, func(t *testing.T) {
		c := openCounter(t, newLane(lightings[0], 0), "")
		for _, luminance := range []float64{3000, 4, 3000} {
			p := c.lane.newPhone(t, c.queue)
			p.luminance = luminance
			if delay := c.serve(p, time.Second, 300*time.Millisecond); delay > 500*time.Millisecond {
				t.Errorf("%g cd/m² took %v", luminance, delay)
			}
		}
		c.stop()
		defaults := map[v4l2.ControlID]int32{}
		for _, control := range c.camera.Controls {
			defaults[control.ID] = control.Default
		}
		if now := c.camera.Now().Controls; !maps.Equal(now, defaults) {
			t.Errorf("the controls are left at %v", now)
		}
	})
}

func TestCameraThatGoesWhiteOnMostExposuresReadsNoFewerPhonesThanWithItsOwn(t *testing.T) {
	skipIfShort(t)
	lifeCam := []int32{5, 10, 20, 39, 78, 156, 312, 625, 1250}
	cases := map[string]struct {
		light int
		takes []int32
	}{
		"a LifeCam in a dark stand": {0, lifeCam},
		"a LifeCam in the sun":      {1, lifeCam},
		"other times":               {3, []int32{5, 9, 19, 77, 155}},
		"no time at all":            {2, []int32{}},
	}
	for name, c := range cases {
		for seed := range uint64(max(*lanes, 1)) {
			read := map[string]int{}
			for _, controls := range []string{"", "off"} {
				synctest.Test(t, func(t *testing.T) {
					const limit = 1500 * time.Millisecond
					l := newLane(lightings[c.light], *laneSeed+seed)
					l.onlyExposures = c.takes
					counter := openCounter(t, l, controls)
					time.Sleep(3 * time.Second)
					for range 3 + *lanes {
						delay := counter.serve(l.newPhone(t, counter.queue), limit, 100*time.Millisecond)
						if delay < limit {
							read[controls]++
						}
					}
				})
			}
			t.Log(name, seed, read)
			if read[""] < read["off"] {
				t.Errorf("%s: %d phones were read, and %d with the camera's own exposure", name, read[""], read["off"])
			}
		}
	}
}

// TestFiguresOfTheControlLoop prints the figures in docs/figures.md. It runs on a
// simulated clock, which a benchmark cannot.
func TestFiguresOfTheControlLoop(t *testing.T) {
	if *lanes == 0 {
		t.Skip("give -lanes")
	}
	const phones = 20
	for _, r := range lightings {
		for name, controls := range map[string]string{"on": "", "off": "off"} {
			t.Run(r.name+"/"+name, func(t *testing.T) {
				var firsts, delays []time.Duration
				for seed := range uint64(*lanes) {
					first, more := trial(t, r, *laneSeed+seed, controls, phones)
					firsts, delays = append(firsts, first.Round(10*time.Millisecond)), append(delays, more...)
				}
				slices.Sort(firsts)
				t.Logf("%d of %d within 0.5 s; each lane's first phone: %v", inTime(delays), len(delays), firsts)
				if controls == "" && inTime(delays)*100 < 99*len(delays) {
					t.Error("below 99%")
				}
			})
		}
	}
}

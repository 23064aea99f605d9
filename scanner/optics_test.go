package scanner

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"

	"fancash-kiosk/scanner/internal/v4l2"
	"fancash-kiosk/scanner/internal/v4l2/v4l2test"
)

// This file models a lane's light and its camera, from luminance to grey. The
// frame and the code are both about 0.4 of their real size, so a module has its
// real 3 to 4.5 pixels, and a hand's speed is its real one in modules.
const (
	viewWidth, viewHeight = 480, 270
	faceWidth, faceHeight = 2 * 340, 2 * 460
)

// lighting is the light at a lane. Luminances are in cd/m².
type lighting struct {
	name               string
	counter            float64
	dimmest, brightest float64 // phones, in a logarithmic spread
	flicker            bool    // lamps at 120 Hz, and half the phones dimmed by pulses
	passersBy          bool
	focusMotor         bool
}

var lightings = []lighting{
	{name: "dark stand", counter: 2, dimmest: 8, brightest: 800},
	{name: "sun", counter: 6000, dimmest: 150, brightest: 1000},
	{name: "flicker", counter: 80, dimmest: 30, brightest: 600, flicker: true},
	{name: "passers-by", counter: 60, dimmest: 15, brightest: 800, passersBy: true},
	{name: "focus motor", counter: 30, dimmest: 15, brightest: 800, focusMotor: true},
}

// heldPhone slides in from below and comes to an unsteady rest.
type heldPhone struct {
	text           string
	ink            [][]bool
	module, turn   float64
	x, y           float64 // at rest
	luminance      float64
	pulseHz, duty  float64
	focus          float64 // the lens position for it, from 0 to 1
	speed, heading float64 // of its drift: pixels a second, and radians
	glow, cover    []float32
	shownAt        time.Time
}

const (
	// slideTime is the time constant of a phone's arrival.
	slideTime = 0.07
	slideFrom = viewHeight
)

// lane is a lighting and a camera, whose properties the kiosk does not know.
type lane struct {
	lighting
	rng *rand.Rand

	lag               int
	gamma, saturation float64 // saturation is the luminance that is white at 8.3 ms and no gain
	mostGain          float64 // 1 if there is no such control
	gainInDecibels    bool
	floor, ceiling    float64 // of the greys
	counterFocus      float64
	ignoresExposure   bool
	onlyExposures     []int32 // if set, the picture is white at any other manual exposure

	asked              []map[v4l2.ControlID]int32 // in the last frames
	ownLight, lens     float64                    // its automatic exposure, in seconds; its lens
	framesWithPhone    int
	slowFrame          bool
	phone              *heldPhone
	began              time.Time
	noise              []float32
	glow, cover, spare []float32
	curve              [1 << 14]byte
}

func logBetween(rng *rand.Rand, from, to float64) float64 {
	return from * math.Pow(to/from, rng.Float64())
}

func newLane(r lighting, seed uint64) *lane {
	rng := rand.New(rand.NewPCG(seed, 1))
	l := &lane{
		lighting: r, rng: rng, lag: 2 + int(seed%3), gamma: []float64{2.2, 1.8, 2.2, 1, 2.2}[seed%5], saturation: logBetween(rng, 200, 800),
		mostGain: []float64{8, 16, 1, 4}[seed%4], gainInDecibels: rng.IntN(2) == 0, ceiling: 255,
		counterFocus: 0.2 + 0.7*rng.Float64(), ownLight: 0.008, began: time.Now(), noise: make([]float32, 1<<14),
	}
	if seed%2 == 1 {
		l.floor, l.ceiling = 16, 235
	}
	for i := range l.noise {
		l.noise[i] = float32(rng.NormFloat64())
	}
	for i := range l.curve {
		// Straight near black, as real curves are.
		signal := float64(i) / float64(len(l.curve)-1)
		l.curve[i] = byte(l.floor + (l.ceiling-l.floor)*min(math.Pow(signal, 1/l.gamma), 12*signal) + 0.5)
	}
	for _, layer := range []*[]float32{&l.glow, &l.cover, &l.spare} {
		*layer = make([]float32, viewWidth*viewHeight)
	}
	return l
}

func (l *lane) camera(frame func(shot) []byte) *v4l2test.Camera {
	c := &v4l2test.Camera{Modes: modes{{FourCC: "GREY", Width: viewWidth, Height: viewHeight, Rates: []int{30}}}, Frame: frame}
	for _, control := range v4l2test.WebcamControls() {
		if (control.ID != v4l2.Gain || l.mostGain > 1) && (l.focusMotor || control.ID != v4l2.Focus && control.ID != v4l2.AutoFocus) {
			c.Controls = append(c.Controls, control)
		}
	}
	return c
}

func (l *lane) newPhone(t testing.TB, rng *rand.Rand) *heldPhone {
	p := &heldPhone{
		text:   fmt.Sprintf(`{"assertion":"%016x%s"}`, rng.Uint64(), strings.Repeat("x", 60)),
		module: 3 + 1.5*rng.Float64(), turn: 0.6 * (rng.Float64() - 0.5), x: viewWidth * (0.35 + 0.3*rng.Float64()), y: viewHeight / 2,
		luminance: logBetween(rng, l.dimmest, l.brightest), duty: 1, focus: l.counterFocus + 0.03*rng.NormFloat64(),
		heading: 2 * math.Pi * rng.Float64(), shownAt: time.Now(),
	}
	p.speed = p.module * (20 + 60*rng.Float64()) // 1 to 4 cm a second
	if l.flicker && rng.IntN(2) == 0 {
		p.pulseHz, p.duty = []float64{240, 480}[rng.IntN(2)], max(0.15, min(p.luminance/500, 0.9))
	}
	code, err := qrcode.NewQRCodeWriter().Encode(p.text, gozxing.BarcodeFormat_QR_CODE, 0, 0, map[gozxing.EncodeHintType]any{gozxing.EncodeHintType_MARGIN: 0})
	if err != nil {
		t.Fatal(err)
	}
	for y := range code.GetHeight() {
		p.ink = append(p.ink, make([]bool, code.GetWidth()))
		for x := range code.GetWidth() {
			p.ink[y][x] = code.Get(x, y)
		}
	}
	p.draw()
	return p
}

// inViewAt is when the whole code has come into the frame.
func (p *heldPhone) inViewAt() time.Time {
	reach := float64(len(p.ink)) * p.module / 2 * (math.Cos(p.turn) + math.Abs(math.Sin(p.turn)))
	return p.shownAt.Add(time.Duration(slideTime * math.Log(slideFrom/(viewHeight/2-reach)) * float64(time.Second)))
}

// at returns its centre. The drift goes round in a circle, twice a second.
func (p *heldPhone) at(seconds float64) (x, y float64) {
	const turning = 4 * math.Pi
	sin, cos := math.Sincos(p.heading + turning*seconds)
	return p.x + p.speed/turning*cos, p.y + p.speed/turning*sin*0.5 + slideFrom*math.Exp(-seconds/slideTime)
}

// film takes one frame.
func (l *lane) film(s shot) []byte {
	l.asked = append(l.asked[max(0, len(l.asked)-l.lag):], s.Controls)
	controls := l.asked[0]
	seconds, gain := float64(controls[v4l2.Exposure])/1e4, 1+(l.mostGain-1)*float64(controls[v4l2.Gain])/255
	if l.gainInDecibels {
		gain = math.Pow(l.mostGain, float64(controls[v4l2.Gain])/255)
	}
	automatic := controls[v4l2.AutoExposure] != v4l2.ManualExposure || l.ignoresExposure
	if automatic {
		// Time first, down to 15 frames a second if it may, and then gain.
		seconds = min(l.ownLight, (1+float64(controls[v4l2.VariableRate]))/30)
		gain = l.ownLight / seconds
	}
	l.slowFrame = seconds > 1.0/29 && !l.slowFrame
	if l.slowFrame {
		return nil
	}
	l.moveLens(controls)
	l.paintPhone(seconds)
	if !automatic && l.onlyExposures != nil && !slices.Contains(l.onlyExposures, controls[v4l2.Exposure]) {
		return bytes.Repeat([]byte{byte(l.ceiling)}, viewWidth*viewHeight)
	}
	frame, mean := l.expose(seconds, gain)
	if automatic {
		// Towards a mean of 18%, by a third of the error in each frame.
		l.ownLight = max(0.0001, min(l.ownLight*math.Cbrt(0.18/max(mean, 0.01)), 8.0/15))
	}
	return frame
}

// moveLens has the camera's own autofocus go to whatever has been in view for 0.2 s.
func (l *lane) moveLens(controls map[v4l2.ControlID]int32) {
	l.framesWithPhone++
	if l.phone == nil {
		l.framesWithPhone = 0
	}
	goal := float64(controls[v4l2.Focus]) / 250
	if controls[v4l2.AutoFocus] == 1 {
		goal = 0
		if l.framesWithPhone > 6 {
			goal = l.phone.focus
		}
	}
	const travel = 0.15 // in a frame
	l.lens += max(-travel, min(goal-l.lens, travel))
}

// draw pictures the phone at rest, at twice the frame's resolution.
//
//go:norace
func (p *heldPhone) draw() {
	half := float64(len(p.ink)) / 2
	sin, cos := math.Sincos(p.turn)
	p.glow, p.cover = make([]float32, faceWidth*faceHeight), make([]float32, faceWidth*faceHeight)
	for i := range p.glow {
		dx, dy := float64(i%faceWidth-faceWidth/2)/2/p.module, float64(i/faceWidth-faceHeight/2)/2/p.module
		u, v := dx*cos+dy*sin, dy*cos-dx*sin
		across, along := math.Abs(u)-half, math.Abs(v)-half
		if across < 8 && along < 30 {
			p.cover[i] = 1
		}
		if across < 6 && along < 26 && (across >= 0 || along >= 0 || !p.ink[int(v+half)][int(u+half)]) {
			p.glow[i] = 1
		}
	}
	// No lens is sharper than 0.6 pixels.
	blur(p.glow, make([]float32, len(p.glow)), faceWidth, 2*0.6)
}

// paintPhone fills glow with the screen's light and cover with the phone's shape.
//
//go:norace
func (l *lane) paintPhone(seconds float64) {
	clear(l.glow)
	clear(l.cover)
	p := l.phone
	if p == nil {
		return
	}
	moments := 2 + int(seconds*200)
	for moment := range moments {
		cx, cy := p.at(time.Since(p.shownAt).Seconds() - seconds*(float64(moment)+0.5)/float64(moments))
		left, top, share := int(2*cx)-faceWidth/2, int(2*cy)-faceHeight/2, 1/float32(moments)
		for y := max(0, (top+1)/2); y < min(viewHeight, (top+faceHeight)/2); y++ {
			glow, cover, row := l.glow[y*viewWidth:], l.cover[y*viewWidth:], (2*y-top)*faceWidth-left
			for x := max(0, (left+1)/2); x < min(viewWidth, (left+faceWidth)/2); x++ {
				glow[x] += share * p.glow[row+2*x]
				cover[x] += share * p.cover[row+2*x]
			}
		}
	}
	// Over its whole travel the lens blurs by six modules.
	if defocus := 6 * p.module * math.Abs(l.lens-p.focus); l.focusMotor && defocus > 0.3 {
		blur(l.glow, l.spare, viewWidth, defocus)
	}
}

func blur(layer, spare []float32, width int, deviation float64) {
	height := len(layer) / width
	smooth(spare, layer, 1, width, width, height, deviation)
	smooth(layer, spare, width, 1, height, width, deviation)
}

// smooth runs a box of that standard deviation along each line.
//
//go:norace
func smooth(to, from []float32, step, lineStep, length, lines int, deviation float64) {
	reach := deviation*math.Sqrt(3) - 0.5
	whole, part, scale := int(reach), float32(reach-math.Floor(reach)), float32(1/(2*reach+1))
	sums := make([]float32, length+1)
	for line := range lines {
		for i := range length {
			sums[i+1] = sums[i] + from[line*lineStep+i*step]
		}
		for i := range length {
			inner := sums[min(i+whole+1, length)] - sums[max(i-whole, 0)]
			outer := sums[min(i+whole+2, length)] - sums[max(i-whole-1, 0)]
			to[line*lineStep+i*step] = (inner + part*(outer-inner)) * scale
		}
	}
}

// expose reads the rows out one after another, and also returns the mean signal.
//
//go:norace
func (l *lane) expose(seconds, gain float64) (frame []byte, mean float64) {
	frame = make([]byte, viewWidth*viewHeight)
	now, scale := time.Since(l.began).Seconds()*1.013, seconds*120*gain/l.saturation // the clocks are not in step
	shotNoise, readNoise := float32(gain/4000), float32(gain*gain/(2000*2000))       // as variances
	walker, sum := -viewWidth, 0
	if l.passersBy {
		walker = int(math.Mod(now*400, 2*viewWidth)) - 150
	}
	for y := range viewHeight {
		end, lamps, screen := now+0.03*float64(y)/viewHeight, 1.0, 0.0
		if omega := 2 * math.Pi * 120; l.flicker {
			lamps += 0.8 * (math.Sin(omega*end) - math.Sin(omega*(end-seconds))) / (omega * seconds)
		}
		if p := l.phone; p != nil {
			screen = p.luminance
			if p.pulseHz > 0 {
				lit := func(t float64) float64 {
					return math.Floor(t*p.pulseHz) + min(t*p.pulseHz-math.Floor(t*p.pulseHz), p.duty)/p.duty
				}
				screen *= (lit(end) - lit(end-seconds)) / (seconds * p.pulseHz)
			}
		}
		ambient, glow, noise := float32(l.counter*lamps*scale), float32(screen*scale), l.noise[l.rng.IntN(len(l.noise)-viewWidth):]
		for x := range viewWidth {
			i := y*viewWidth + x
			reflects := 0.5 + 0.25*float32((x>>6+y/50)&3)
			if x >= walker && x < walker+150 {
				reflects = 0.1 + 2*float32(y/90%2)
			}
			// Glass mirrors 2% of the ambient light, and a screen's black is 1% of its white.
			signal := ambient*(reflects+(0.02-reflects)*l.cover[i]) + glow*(l.glow[i]+0.01*l.cover[i])
			if signal < 1.1 {
				signal += noise[x] * float32(math.Sqrt(float64(signal*shotNoise+readNoise)))
			}
			level := min(max(int(signal*float32(len(l.curve))), 0), len(l.curve)-1)
			sum += level
			frame[i] = l.curve[level]
		}
	}
	return frame, float64(sum) / float64(len(frame)*len(l.curve))
}

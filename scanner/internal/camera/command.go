package camera

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
	"unicode"

	"github.com/pion/mediadevices/pkg/frame"
	"github.com/pion/mediadevices/pkg/io/video"
	"github.com/pion/mediadevices/pkg/prop"

	"fancash-kiosk/scanner/internal/mjpeg"
)

const (
	// firstFrameTimeout gives a command time to find its camera, or to probe a network stream.
	firstFrameTimeout = 15 * time.Second
	// shortestPipeGap holds back a command that plays a file as fast as it can. It lets through
	// twice the rate of a fast camera, so that a live stream does not fall behind.
	shortestPipeGap = 8 * time.Millisecond
	// exitTimeout is how long a command may take to end by itself, or after SIGTERM.
	exitTimeout = 500 * time.Millisecond
)

// Command returns a source whose frames are the MJPEG stream on a program's standard output.
// args is the program and its arguments, and is not given to a shell. A read that is waiting
// ends when stop is closed.
func Command(args []string, stop <-chan struct{}) StandIn {
	// Only the program is named, because an argument may hold a camera's password.
	return StandIn{Device{Path: args[0], Name: "Command"}, func() Adapter { return &commandDriver{args: args, stop: stop} }}
}

// commandDriver is a mediadevices driver for one run of a command.
type commandDriver struct {
	args []string
	stop <-chan struct{}

	process *exec.Cmd
	output  *os.File
	stderr  lastLines
	exited  chan struct{} // closed once process.ProcessState is set

	newest    chan []byte // closed at the end of the stream, after streamErr is set
	streamErr error
	decoder   mjpeg.Decoder
	lastAt    time.Time // of the last frame that was read
}

func (c *commandDriver) Open() error { return nil }

// Properties gives no size and no rate, because only the frames tell them.
func (c *commandDriver) Properties() []prop.Media {
	return []prop.Media{{Video: prop.Video{FrameFormat: frame.FormatMJPEG}}}
}

func (c *commandDriver) VideoRecord(prop.Media) (video.Reader, error) {
	// Our own pipe, because Cmd.Wait would close StdoutPipe's before the last frames are read.
	output, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer input.Close()
	process := exec.Command(c.args[0], c.args[1:]...)
	process.Stdout, process.Stderr, process.WaitDelay = input, &c.stderr, exitTimeout
	process.Env = slices.DeleteFunc(os.Environ(), isForTheDaemon)
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // so that Close reaches its children too
	if err := process.Start(); err != nil {
		_ = output.Close()
		return nil, c.explainStart(err)
	}
	c.process, c.output, c.exited, c.newest = process, output, make(chan struct{}), make(chan []byte, 1)
	go func() {
		defer close(c.exited)
		_ = process.Wait() // explainEnd reads ProcessState
	}()
	go c.receive()
	return video.ReaderFunc(c.read), nil
}

// isForTheDaemon reports whether systemd set an environment variable for the daemon alone.
func isForTheDaemon(variable string) bool {
	name, _, _ := strings.Cut(variable, "=")
	return slices.Contains([]string{"NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC", "CREDENTIALS_DIRECTORY"}, name)
}

// receive keeps only the newest frame, so that a slow computer skips frames and does not fall behind.
func (c *commandDriver) receive() {
	defer close(c.newest)
	frames := frameSplitter{stream: bufio.NewReaderSize(c.output, 64<<10)}
	for {
		began := time.Now()
		data, err := frames.next()
		if err != nil {
			c.streamErr = err
			return
		}
		select {
		case <-c.newest:
		default:
		}
		c.newest <- data
		time.Sleep(shortestPipeGap - time.Since(began))
	}
}

func (c *commandDriver) read() (image.Image, func(), error) {
	timeout := readTimeout
	if c.lastAt.IsZero() {
		timeout = firstFrameTimeout
	}
	time.Sleep(shortestGap - time.Since(c.lastAt))
	select {
	case data, open := <-c.newest:
		if !open {
			return nil, nil, c.explainEnd()
		}
		c.lastAt = time.Now()
		return &jpegImage{decoder: &c.decoder, data: data, explain: c.explainFrame}, nil, nil
	case <-time.After(timeout):
		return nil, nil, c.failure(fmt.Sprintf("sent no frame for %v", timeout))
	case <-c.stop:
		return nil, nil, explainf("the scanner is stopping")
	}
}

func (c *commandDriver) Close() error {
	if c.process == nil {
		return nil
	}
	group := -c.process.Process.Pid
	_ = syscall.Kill(group, syscall.SIGTERM) // it fails if all have ended
	_ = c.output.Close()
	c.awaitExit()
	_ = syscall.Kill(group, syscall.SIGKILL)
	<-c.exited
	for range c.newest { // wait for receive to end
	}
	return nil
}

func (c *commandDriver) awaitExit() (exited bool) {
	select {
	case <-c.exited:
		return true
	case <-time.After(exitTimeout):
		return false
	}
}

func (c *commandDriver) explainStart(err error) error {
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		return explainf("the program %s is %w: install it, or check scanner.command, where each argument is an item of its own", c.args[0], ErrGone)
	}
	return explainf("the program %s cannot be started (%w): check scanner.command", c.args[0], err)
}

func (c *commandDriver) explainFrame(err error) error {
	return explainf("the command %s sends frames that cannot be read (%w): have scanner.command write MJPEG of up to 4K", c.args[0], err)
}

func (c *commandDriver) explainEnd() error {
	if !errors.Is(c.streamErr, io.EOF) {
		return c.failure(c.streamErr.Error())
	}
	exited := c.awaitExit()
	if exited {
		return c.failure("ended with " + c.process.ProcessState.String())
	}
	return c.failure("closed its output")
}

// failure is an error after which the command is started again.
func (c *commandDriver) failure(what string) error {
	if said := c.stderr.text(); said != "" {
		what += fmt.Sprintf(", and said %q", said)
	}
	return fatal{explainf("the command %s %s: check that scanner.command writes MJPEG to its standard output without end", c.args[0], what)}
}

// lastLines keeps the end of a command's standard error.
type lastLines struct {
	mu   sync.Mutex
	tail []byte
}

func (l *lastLines) Write(data []byte) (int, error) {
	const kept = 8 << 10 // more than the longest line that quotes an argument
	l.mu.Lock()
	defer l.mu.Unlock()
	l.tail = append(l.tail, data...)
	l.tail = l.tail[max(0, len(l.tail)-kept):]
	return len(data), nil
}

var (
	// A camera's address often holds its password.
	addressPattern = regexp.MustCompile(`(\w+://)\S+`)
	// ffmpeg starts a line with a memory address, which would make each failure look like a new one.
	pointerPattern = regexp.MustCompile(` @ 0x[0-9a-f]+`)
)

// text returns the last line, shortened and without addresses.
func (l *lastLines) text() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	lines := strings.FieldsFunc(strings.TrimSpace(string(l.tail)), unicode.IsControl)
	if len(lines) == 0 {
		return ""
	}
	line := addressPattern.ReplaceAllString(lines[len(lines)-1], "$1…")
	return fmt.Sprintf("%.200s", pointerPattern.ReplaceAllString(line, ""))
}

package manual

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"image/png"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/standin/phone"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/internal/testkit/inmemory"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		os.Exit(m.Run()) // only the guides need the programs
	}
	kt.Main(m)
}

// step is a command in a guide, with the lines that the guide shows after it. In those, … stands for any text.
type step struct {
	command string
	shown   []string
}

// steps reads a guide's console blocks, and comments like <!-- $ sell 1.00 -->, which stand for what a person does at a screen.
func steps(guide string) (all []step) {
	inConsole := false
	for line := range strings.Lines(strings.ReplaceAll(guide, "\\\n", "")) {
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "```"):
			inConsole = line == "```console"
		case strings.HasPrefix(line, "<!-- $ "):
			all = append(all, step{command: strings.TrimSuffix(strings.TrimPrefix(line, "<!-- $ "), " -->")})
		case inConsole && strings.HasPrefix(line, "$ "):
			all = append(all, step{command: strings.TrimPrefix(line, "$ ")})
		case inConsole:
			all[len(all)-1].shown = append(all[len(all)-1].shown, line)
		}
	}
	return all
}

// matches reports whether the output has each line that is shown, in that order.
func (s step) matches(output string) bool {
	pattern := ""
	for _, line := range s.shown {
		pattern += "^" + strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*") + `\r?$(?s:.*)`
	}
	return regexp.MustCompile("(?m)" + pattern).MatchString(output)
}

// onlyReads matches the commands that may be repeated until a daemon has caught up.
var onlyReads = regexp.MustCompile(`^sudo fancash-\w+ (lanes|log)$|^till /v1/(status|changes) `)

// shell is one bash session, so that a guide's variables last.
type shell struct {
	t      *testing.T
	input  io.Writer
	output *bufio.Scanner
}

const endMark = "the command ended with "

func (sh *shell) run(command string) (output string, ok bool) {
	fmt.Fprintf(sh.input, "{ %s\n} 2>&1 </dev/null; printf '\\n%s%%d\\n' $?\n", command, endMark)
	for sh.output.Scan() {
		if status, ended := strings.CutPrefix(sh.output.Text(), endMark); ended {
			return output, status == "0"
		}
		output += sh.output.Text() + "\n"
	}
	return output, false
}

// openShell starts bash in an empty folder, with the stand-ins of machine.sh and all that Fanatics would have given the reader.
func openShell(t *testing.T, dir, lanePort string) *shell {
	fanatics := kt.NewSandbox(t, sandbox.Options{})
	code := fanatics.Code(fanatics.AddCustomer(20 * sale.Dollar))
	frame, err := phone.Frame(code, phone.Nominal, 1)
	kt.Must(t, err)
	var screenshot bytes.Buffer
	kt.Must(t, png.Encode(&screenshot, frame))
	for name, content := range map[string]string{"secret.txt": sandbox.ClientSecret, "pin.txt": kt.PIN, "screenshot.png": screenshot.String()} {
		kt.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	bash := exec.Command("bash")
	bash.Dir, bash.SysProcAttr = dir, &syscall.SysProcAttr{Setpgid: true}
	bash.Env = append(os.Environ(), "KIOSK="+kt.Binary, "HUB="+kt.HubBinary(t), "LANE_ADDRESS=127.0.0.1:"+lanePort, "HUB_ADDRESS=127.0.0.1:"+freePort(t), "CODE="+code,
		"TOKEN_URL="+fanatics.URL+sandbox.TokenPath, "LOYALTY_URL="+fanatics.URL, "JWKS_URL="+fanatics.URL+sandbox.JWKSPath,
		"CLIENT_ID="+sandbox.ClientID, "REDIRECT_URI="+sandbox.RedirectURI, "CAMPAIGN_ID="+sandbox.CampaignID)
	input, err := bash.StdinPipe()
	kt.Must(t, err)
	output, err := bash.StdoutPipe()
	kt.Must(t, err)
	kt.Must(t, bash.Start())
	t.Cleanup(func() {
		_ = syscall.Kill(-bash.Process.Pid, syscall.SIGKILL) // the daemons too
		_ = bash.Wait()
	})
	sh := &shell{t: t, input: input, output: bufio.NewScanner(output)}
	if said, ok := sh.run(read(t, "machine.sh")); !ok {
		t.Fatal(said)
	}
	return sh
}

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	kt.Must(t, err)
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

func TestEachGuidesCommandsGiveWhatItShows(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the built programs")
	}
	for _, tool := range []string{"bash", "curl", "jq"} {
		if _, err := exec.LookPath(tool); err != nil {
			kt.SkipForMissingTool(t, err)
		}
	}
	for _, name := range []string{"install.md", "install-venue.md", "till.md"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir, port := inmemory.Dir(t), freePort(t)
			sh := openShell(t, dir, port)
			guide := strings.NewReplacer(":8470", ":"+port, "/etc/", dir+"/").Replace(read(t, filepath.Join(root, "docs/guides", name)))
			all := steps(guide)
			if len(all) == 0 {
				t.Fatal("the guide has no console block")
			}
			for _, s := range all {
				sh.follow(s)
			}
		})
	}
}

func (sh *shell) follow(s step) {
	for deadline := time.Now().Add(kt.Patience); ; time.Sleep(100 * time.Millisecond) {
		output, ok := sh.run(s.command)
		if ok && s.matches(output) {
			return
		}
		if !onlyReads.MatchString(s.command) || time.Now().After(deadline) {
			sh.t.Fatalf("$ %s\nsucceeded: %t, and printed\n%s\nThe guide shows\n%s", s.command, ok, output, strings.Join(s.shown, "\n"))
		}
	}
}

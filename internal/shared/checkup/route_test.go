package checkup

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/settings"
)

func TestAStoppedDaemonsRouteIsThatOfItsUnit(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	write("systemctl", "#!/bin/sh\nexec /bin/cat "+folder+"/$1\n")
	write("show-environment", "LANG=C\nNO_PROXY=$'a.example, b.example'\n")
	write("proxy.env", "# HTTPS_PROXY=http://old\nHTTPS_PROXY = \"http://tech:secret@127.0.0.1:3129\"\n")
	t.Setenv("PATH", folder)
	const loaded, shells = "LoadState=loaded\n", "http://127.0.0.1:1"
	const inUnit = loaded + `Environment=A=b "C=d HTTPS_PROXY=e" "HTTPS_PROXY=tech:secret\$@127.0.0.1:3128"` + "\n"
	for _, c := range []struct {
		unit, config string
		proxy, says  string
	}{
		{inUnit, program.Hub.ConfigPath(), "tech:secret$@127.0.0.1:3128", "fancash-hub.service has the proxy 127.0.0.1:3128,"},
		{inUnit + "EnvironmentFiles=" + folder + "/*.env (ignore_errors=yes)\n", program.Hub.ConfigPath(), "http://tech:secret@127.0.0.1:3129", "proxy 127.0.0.1:3129,"},
		{loaded, program.Hub.ConfigPath(), "", "has no proxy"},
		{inUnit, "/srv/other.toml", shells, ""},
		{inUnit + "ExecStart={ argv[]=fancash-hub run --config /srv/other.toml }\n", "/srv/other.toml", "tech:secret$@127.0.0.1:3128", "3128"},
		{"LoadState=not-found\n", program.Hub.ConfigPath(), shells, ""},
	} {
		for _, key := range routeVariables {
			t.Setenv(key, "")
		}
		t.Setenv("HTTPS_PROXY", shells)
		write("show", c.unit)
		said := ""
		exam := Exam{Program: program.Hub, ConfigPath: c.config, Config: &settings.Config{StateDir: folder}, report: func(f Finding) { said += f.Message }}
		exam.useDaemonsRoute()
		if got := os.Getenv("HTTPS_PROXY"); got != c.proxy || !strings.Contains(said, c.says) || strings.Contains(said, "secret") {
			t.Errorf("%q gives the proxy %q, and says %q", c.unit, got, said)
		}
		if got := os.Getenv("NO_PROXY"); c.says != "" && got != "a.example, b.example" {
			t.Errorf("NO_PROXY is %q", got)
		}
	}
}

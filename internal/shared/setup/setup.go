// Package setup writes the files of a lane or a hub with the right owners and permissions.
package setup

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/redeem"
)

// Plan is what to write. An empty secret leaves its file as it is.
type Plan struct {
	Path, Text   string
	Config       settings.Config // what Text says
	ClientSecret redeem.Secret
	PINHash      redeem.Secret
	NewTillToken bool
	EmptySecret  bool // the lane needs no client secret, but systemd starts it only with the file

	certificate, certificateKey []byte // empty unless setup has made new ones
	suppliedCertificate         bool   // the config names a certificate of the shop's own
	replacesCertificate         bool

	midnightByDefault bool
}

// PrepareFolder creates the config's folder and checks that it is writable, so that
// setup fails before the first question rather than after the last.
func PrepareFolder(path string) error {
	dir := filepath.Dir(path)
	err := os.MkdirAll(dir, 0o755)
	if err == nil {
		err = unix.Access(dir, unix.W_OK)
	}
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w; run the command with sudo", dir, err)
	}
	return nil
}

// Write writes the files, and prints their names and any advice. The config goes
// last, so that it never names a file that is not there yet.
func (p Plan) Write(out io.Writer) error {
	if path := p.Config.Fanatics.ClientSecretFile; p.EmptySecret && p.ClientSecret == "" {
		if err := writePrivate(path, nil); err != nil {
			return err
		}
		fmt.Fprintf(out, "Wrote %s, empty: this lane gets its tokens through the hub\n", path)
	}
	var token string
	if _, err := p.Config.TillToken(); err != nil || p.NewTillToken {
		token = rand.Text() + rand.Text()
	}
	endpoint := settings.SetupEndpoint(&p.Config)
	forDaemon := settings.ProgramOf(&p.Config).WriteForDaemon
	for _, file := range []struct {
		path, content string
		write         func(path string, content []byte) error
	}{
		// The daemon reads these files itself, except the client secret, which systemd passes to it.
		{p.Config.Fanatics.ClientSecretFile, string(p.ClientSecret), writePrivate},
		{p.Config.API.TokenFile, token, forDaemon},
		{p.Config.Manager.PINFile, string(p.PINHash), forDaemon},
		{endpoint.KeyFile, string(p.certificateKey), forDaemon},
		{endpoint.CertFile, string(p.certificate), forDaemon},
		{p.Path, p.Text, forDaemon},
	} {
		if file.content == "" {
			continue
		}
		if file.content[len(file.content)-1] != '\n' {
			file.content += "\n"
		}
		if err := file.write(file.path, []byte(file.content)); err != nil {
			return err
		}
		fmt.Fprintln(out, "Wrote", file.path)
	}
	if risk := warning.ForgeryRisk(&p.Config); risk != "" {
		fmt.Fprintln(out, "\n"+risk)
	}
	if p.midnightByDefault {
		fmt.Fprintln(out, "\nThe business day starts at midnight. To keep a night game in one day, run setup with --day-starts-at 04:00.")
	}
	return nil
}

func writePrivate(path string, content []byte) error { return disk.WriteFile(path, content, 0o600) }

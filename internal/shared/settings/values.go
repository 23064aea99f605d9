package settings

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // a small computer may have no zone files

	"fancash-kiosk/internal/shared/language"
	"fancash-kiosk/redeem"
)

func text(to *string) setter {
	return func(value string) error {
		*to = value
		return nil
	}
}

// parsable keeps a value as text, once parse has accepted it.
func parsable[T any](to *string, parse func(string) (T, error)) setter {
	return func(value string) error {
		*to = value
		_, err := parse(value)
		return err
	}
}

func pathFrom(dir string, to *string) setter {
	return func(value string) error {
		*to = value
		if !filepath.IsAbs(value) {
			*to = filepath.Join(dir, value)
		}
		return nil
	}
}

// device accepts a path, or one of the words, which it replaces by its entry in the map.
func device(dir string, to *string, words map[string]string) setter {
	return func(value string) error {
		if word, ok := words[strings.ToLower(value)]; ok {
			*to = word
			return nil
		}
		if !strings.Contains(value, "/") {
			return errors.New(`is not a device; give a path under /dev, or "off"`)
		}
		return pathFrom(dir, to)(value)
	}
}

func boolean(to *bool) setter {
	return func(value string) error {
		switch strings.ToLower(value) {
		case "true", "yes", "on", "1":
			*to = true
		case "false", "no", "off", "0":
			*to = false
		default:
			return errors.New("is neither true nor false")
		}
		return nil
	}
}

var logLevels = map[string]slog.Level{"debug": slog.LevelDebug, "info": slog.LevelInfo, "warn": slog.LevelWarn, "error": slog.LevelError}

func logLevel(to *slog.Level) setter {
	return func(value string) error {
		level, known := logLevels[strings.ToLower(value)]
		if !known {
			return errors.New(`is not a log level; use "debug", "info", "warn" or "error"`)
		}
		*to = level
		return nil
	}
}

func amountEntry(centsFirst *bool) setter {
	return func(value string) error {
		*centsFirst = strings.EqualFold(value, "cents")
		if !*centsFirst && !strings.EqualFold(value, "dollars") {
			return errors.New(`is neither "dollars", where 850 is $850.00, nor "cents", where it is $8.50`)
		}
		return nil
	}
}

func amount(to *redeem.Amount) setter {
	return func(value string) (err error) {
		*to, err = redeem.ParseAmount(value)
		if err != nil {
			return fmt.Errorf("is no use as a cap (to take no offline sales, set offline.enabled = false). %w", err)
		}
		return nil
	}
}

func duration(to *time.Duration, longest time.Duration) setter {
	return func(value string) (err error) {
		*to, err = time.ParseDuration(strings.ToLower(strings.ReplaceAll(value, " ", "")))
		if err != nil || *to <= 0 || *to > longest {
			return fmt.Errorf(`is not a length of time above 0 and up to %v; write it with its unit, like "30s", "15m" or "4h"`, longest)
		}
		return nil
	}
}

func days(to *time.Duration) setter {
	return func(value string) error {
		n, err := strconv.Atoi(value)
		if err != nil || n < 0 || n > 36500 {
			return errors.New("is not a number of days from 1 to 36500, or 0 for ever")
		}
		*to = time.Duration(n) * day
		return nil
	}
}

var (
	threeLetters    = regexp.MustCompile(`^[A-Z]{3}$`)
	subdivisionCode = regexp.MustCompile(`^(?:[A-Z]{2}-)?([A-Z]{2})$`)
	// The countries in which a shop is likely to take US dollars of FanCash.
	alpha3 = map[string]string{"US": "USA", "CA": "CAN", "MX": "MEX", "PR": "PRI", "GB": "GBR"}
)

func country(to *string) setter {
	return func(value string) error {
		*to = strings.ToUpper(value)
		if long, ok := alpha3[*to]; ok {
			*to = long
		}
		if !threeLetters.MatchString(*to) {
			return errors.New(`is not a three-letter country code, like "USA"`)
		}
		return nil
	}
}

func subdivision(to *string) setter {
	return func(value string) error {
		parts := subdivisionCode.FindStringSubmatch(strings.ToUpper(value))
		if parts == nil {
			return errors.New(`is not a two-letter state or province, like "NY"`)
		}
		*to = parts[1]
		return nil
	}
}

func languages(to *language.List) setter {
	return func(value string) (err error) {
		*to, err = language.ParseList(value)
		return err
	}
}

func timeZone(to **time.Location) setter {
	return func(value string) (err error) {
		*to, err = time.LoadLocation(value)
		if err != nil {
			return errors.New(`is not a time zone; spell it as in "America/New_York", capitals included`)
		}
		return nil
	}
}

func timeOfDay(to *time.Duration) setter {
	return func(value string) error {
		for _, layout := range []string{"15:04", "15:04:00", "3:04PM", "3PM"} {
			if t, err := time.Parse(layout, strings.ToUpper(strings.ReplaceAll(value, " ", ""))); err == nil {
				*to = time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute
				return nil
			}
		}
		return errors.New(`is not a time of day from "00:00" to "23:59", like "04:00"`)
	}
}

func address(to *string) setter {
	return func(value string) error {
		_, port, err := net.SplitHostPort(value)
		if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
			return errors.New(`is not a host and a port, like "127.0.0.1:8470"`)
		}
		*to = strings.ToLower(value)
		return nil
	}
}

func isLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || (err == nil && addr.IsLoopback())
}

func listensOnLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	return isLoopback(host)
}

func serviceURL(to *string) setter {
	return func(value string) error {
		u, err := url.Parse(value)
		switch {
		case err != nil || u.Hostname() == "" || (u.Scheme != "https" && u.Scheme != "http") || strings.Contains(value, "…"):
			return errors.New("is not an address that starts with https://; Fanatics gives it to you")
		case u.User != nil || u.Fragment != "":
			return errors.New("holds a user name or a #; give the plain address")
		case u.Scheme == "http" && !isLoopback(u.Hostname()):
			return errors.New("would send secrets in the clear; use https:// (plain http is for loopback only)")
		}
		*to = u.String()
		return nil
	}
}

// redirectURI stores the value unchanged, because Fanatics compares it exactly.
func redirectURI(to *string) setter {
	return func(value string) error {
		if u, err := url.Parse(value); err != nil || u.Scheme == "" {
			return errors.New("is not an address; copy it exactly as it is registered with Fanatics")
		}
		*to = value
		return nil
	}
}

func networks(to *[]netip.Prefix) setter {
	return func(value string) error {
		for item := range strings.FieldsSeq(strings.ReplaceAll(value, ",", " ")) {
			prefix, err := netip.ParsePrefix(item)
			if addr, addrErr := netip.ParseAddr(item); addrErr == nil {
				prefix, err = addr.Prefix(addr.BitLen())
			}
			if err != nil {
				return errors.New(`is not a list of addresses or networks, like ["192.0.2.7", "192.0.2.64/26"]`)
			}
			*to = append(*to, prefix)
		}
		return nil
	}
}

package database

import (
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// UnverifiedHosts lists the other machines in a PostgreSQL address that the hub would
// use without TLS, or without checking their certificate. It connects to none of them.
func UnverifiedHosts(opts Options) (hosts []string) {
	config, err := parseAddress(opts)
	if opts.URL == "" || err != nil {
		return nil
	}
	first := &pgconn.FallbackConfig{Host: config.Host, TLSConfig: config.TLSConfig}
	for _, way := range append([]*pgconn.FallbackConfig{first}, config.Fallbacks...) {
		isLocal := strings.HasPrefix(way.Host, "/") || way.Host == "localhost" || net.ParseIP(way.Host).IsLoopback()
		// For sslmode=verify-ca the driver turns Go's check off, and adds its own.
		isVerified := way.TLSConfig != nil && (!way.TLSConfig.InsecureSkipVerify || way.TLSConfig.VerifyPeerCertificate != nil)
		if !isLocal && !isVerified && !slices.Contains(hosts, way.Host) {
			hosts = append(hosts, way.Host)
		}
	}
	return hosts
}

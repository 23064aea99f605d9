// Command fancash-sandbox runs the stand-in for Fanatics on its own, for tests
// of an installed kiosk. It prints the settings to give that kiosk.
//
// These routes drive it, and work during an outage too:
//
//	POST /sandbox/customers?balance=50.00   a new customer's code, as text
//	POST /sandbox/down, POST /sandbox/up    pull and restore the network
//	POST /sandbox/slow?call=capture&by=24s  delay the reply to the next such call
//	GET  /sandbox/ledger                    {"captures":1,"captured":"12.50","refunded":"0.00","held":"0.00"}
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"

	"fancash-kiosk/internal/standin/sandbox"
)

func main() {
	listen := flag.String("listen", "127.0.0.1:8471", "address to listen on")
	harsh := flag.Bool("harsh", false, "make every refusal a bare 400, and pay repeated refunds")
	flag.Parse()
	server, err := sandbox.Listen(*listen, sandbox.Options{Harsh: *harsh})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()
	fmt.Printf("token_url     %s\nloyalty_url   %s\njwks_url      %s\nclient_id     %s\nclient_secret %s\nredirect_uri  %s\ncampaign_id   %s\n",
		server.URL+sandbox.TokenPath, server.URL, server.URL+sandbox.JWKSPath,
		sandbox.ClientID, sandbox.ClientSecret, sandbox.RedirectURI, sandbox.CampaignID)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	<-ctx.Done()
}

package redeem_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
	"fancash-kiosk/store"
)

// This sells once, against the stand-in for Fanatics that the demo uses.
func Example() {
	service, err := sandbox.Listen("127.0.0.1:0", sandbox.Options{})
	if err != nil {
		log.Panic(err)
	}
	defer service.Close()
	scanned := service.Code(service.AddCustomer(10 * redeem.Dollar))

	dir, err := os.MkdirTemp("", "lane")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)
	journal, err := store.Open(dir)
	if err != nil {
		log.Panic(err)
	}
	defer journal.Close()

	client := fanatics.New(fanatics.Options{
		TokenURL: service.URL + sandbox.TokenPath, LoyaltyURL: service.URL,
		ClientID: sandbox.ClientID, ClientSecret: sandbox.ClientSecret, RedirectURI: sandbox.RedirectURI,
		CountryCode: "USA", Subdivision: "NY",
	})
	defer client.Close()
	kiosk, err := redeem.New(journal, client, redeem.Options{Site: "store-12", Lane: "3"})
	if err != nil {
		log.Panic(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- kiosk.Run(ctx) }()
	defer func() {
		stop()
		if err := <-stopped; err != nil {
			log.Panic(err)
		}
	}()

	// The same key always gives the same sale, so a request may be repeated safely.
	sale, err := kiosk.Sell(redeem.Request{Key: "order-1", Amount: 12 * redeem.Dollar, AllowPartial: true, Code: redeem.Secret(scanned)})
	if err != nil {
		log.Panic(err)
	}
	sale, err = kiosk.Await(ctx, sale.ID, (*redeem.Sale).Settled)
	if err != nil {
		log.Panic(err)
	}
	fmt.Printf("%s and %s: $%s paid, $%s to pay another way\n", sale.Outcome, sale.Settlement(), sale.Captured(), sale.Remaining())
	// Output: approved and captured: $10.00 paid, $2.00 to pay another way
}

func ExampleParseAmount() {
	amount, _ := redeem.ParseAmount("$1,250.5")
	fmt.Println(amount)

	_, err := redeem.ParseAmount("12,50")
	fmt.Println(err)
	// Output:
	// 1250.50
	// Put a point before the cents, and commas only between thousands. Type dollars and cents, like 12.50.
}

func ExampleParsePayload() {
	payload, _ := redeem.ParsePayload(`{"balance": "10.000000", "assertion": "eyJhbGciOiJFZERTQSJ9.e30.c2ln"}`)
	fmt.Println(payload.Hint, payload.Assertion)
	// Output: 10.00 [secret]
}

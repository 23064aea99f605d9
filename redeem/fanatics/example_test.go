package fanatics_test

import (
	"context"
	"encoding/json"
	"fmt"

	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// This example reads a customer's balance from the project's stand-in for
// Fanatics, on loopback. To spend a balance, pass the client to redeem.New:
// the kiosk writes each call down first, so that a lost reply cannot charge twice.
func ExampleClient() {
	server, err := sandbox.Listen("127.0.0.1:0", sandbox.Options{})
	if err != nil {
		panic(err)
	}
	defer server.Close()
	qrText := server.Code(server.AddCustomer(25 * redeem.Dollar))

	client := fanatics.New(fanatics.Options{
		TokenURL:     server.URL + sandbox.TokenPath,
		LoyaltyURL:   server.URL,
		JWKSURL:      server.URL + sandbox.JWKSPath,
		ClientID:     sandbox.ClientID,
		ClientSecret: sandbox.ClientSecret,
		RedirectURI:  sandbox.RedirectURI,
	})
	defer client.Close()

	var code struct {
		Assertion string `json:"assertion"`
	}
	if err := json.Unmarshal([]byte(qrText), &code); err != nil {
		panic(err)
	}
	ctx := context.Background()
	grant, err := client.Exchange(ctx, redeem.Secret(code.Assertion))
	if err != nil {
		panic(err)
	}
	account, err := client.Lookup(ctx, grant.AccessToken, grant.Fan)
	if err != nil {
		panic(err)
	}
	fmt.Println("balance:", account.Balance)
	// Output: balance: 25.00
}

func ExampleSignInLink() {
	fmt.Println(fanatics.SignInLink("kiosk", "https://shop.example/fancash/", "7"))
	// Output: https://id.fanatics.com/account/fancash?client_id=kiosk&redirect_uri=https%3A%2F%2Fshop.example%2Ffancash%2F&campaign_id=7
}

package config_test

import (
	"fmt"
	"os"
	"path/filepath"

	"fancash-kiosk/config"
)

const laneConfig = `
[site]
id = "store-12"
lane = "3"
country_code = "USA"
subdivision = "NY"

[fanatics]
token_url = "https://id.example/v1/oauth2/token"
loyalty_url = "https://loyalty.example"
client_id = "kiosk"
client_secret_file = "secret.txt"
redirect_uri = "https://shop.example/fancash/"
campaign_id = "7"
`

// A relative path in the file counts from the file's folder.
func ExampleParse() {
	c, err := config.Parse("/etc/fancash-kiosk/config.toml", laneConfig)
	if err != nil {
		panic(err)
	}
	fmt.Println(c.Site.ID, "lane", c.Site.Lane)
	fmt.Println(c.Fanatics.ClientSecretFile)
	// Output:
	// store-12 lane 3
	// /etc/fancash-kiosk/secret.txt
}

// A draft changes one setting of a file, and keeps the others.
func ExampleOpenDraft() {
	dir, err := os.MkdirTemp("", "config")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "config.toml")
	if err := os.WriteFile(path, []byte(laneConfig), 0o600); err != nil {
		panic(err)
	}

	draft, err := config.OpenDraft(path)
	if err != nil {
		panic(err)
	}
	if err := draft.Set("site.lane", "4"); err != nil {
		panic(err)
	}
	if err := os.WriteFile(path, []byte(draft.Text()), 0o600); err != nil {
		panic(err)
	}

	c, err := config.Load(path)
	if err != nil {
		panic(err)
	}
	fmt.Println(c.Site.ID, "lane", c.Site.Lane)
	// Output: store-12 lane 4
}

package daybook

import (
	"slices"
	"strings"

	"fancash-kiosk/internal/core/sale"
)

// CustomerKeys gives the hashes under which a search finds a sale's customer. customer comes from the
// code. alias comes from the id that Fanatics gave, and is empty unless it differs.
func CustomerKeys(s *sale.Sale) (customer, alias string) {
	if s.Fan == "" || sale.CustomerOf(s.Fan) == s.Customer {
		return s.Customer, ""
	}
	return s.Customer, sale.CustomerOf(s.Fan)
}

// WantedKeys gives the hashes that [Query.Customer] may stand for. The text is an id, or already a hash.
func WantedKeys(customer string) []string {
	return []string{sale.CustomerOf(sale.FanID(customer)), strings.ToLower(customer)}
}

func hasCustomer(s *sale.Sale, wanted []string) bool {
	customer, alias := CustomerKeys(s)
	return slices.Contains(wanted, customer) || slices.Contains(wanted, alias)
}

package books

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/web/openapi"
)

func TestEachAmountHasItsOwnJSONFieldAndIsInTheOpenAPIFile(t *testing.T) {
	spec, err := openapi3.NewLoader().LoadFromData([]byte(openapi.Lane))
	if err != nil {
		t.Fatal(err)
	}
	checkFields(t, spec, "Sale", func(a Amount) func(*SaleAmounts) *sale.Amount { return a.OnSale })
	checkFields(t, spec, "Report", func(a Amount) func(*ReportAmounts) *sale.Amount { return a.InReport })
}

// checkFields compares Amounts with the JSON fields of T, and with a schema of the OpenAPI file.
func checkFields[T any](t *testing.T, spec *openapi3.T, schema string, fieldOf func(Amount) func(*T) *sale.Amount) {
	t.Helper()
	var filled T
	want := map[string]sale.Amount{}
	for i, amount := range Amounts {
		field := fieldOf(amount)
		if field == nil {
			continue
		}
		want[amount.Name] = sale.Amount(i+1) * sale.Dollar
		*field(&filled) = want[amount.Name]
		if spec.Components.Schemas[schema].Value.Properties[amount.Name] == nil {
			t.Errorf("add %s to the properties of %s in internal/shared/web/openapi/openapi.yaml", amount.Name, schema)
		}
	}
	text, err := json.Marshal(filled)
	if err != nil {
		t.Fatal(err)
	}
	var got map[string]string
	if err := json.Unmarshal(text, &got); err != nil {
		t.Fatal(err)
	}
	for name, value := range want {
		if got[name] != value.String() {
			t.Errorf("point the row %q of Amounts at the field of %T that has that JSON name", name, filled)
		}
		delete(got, name)
	}
	for name := range got {
		t.Errorf("give the field %q of %T a row in Amounts", name, filled)
	}
}

func TestReleasedCSVColumnsKeepTheirPositions(t *testing.T) {
	released := strings.Fields(`id time site lane order_id cashier outcome settlement requested approved remaining
		captured refunded pending unproven uncollected needs_attention reason fan_id references capture_id
		business_day exact_time refunds_owed deducted till`)
	if len(saleColumns) < len(released) || !slices.Equal(saleColumns[:len(released)], released) {
		t.Errorf("the columns are %v; put a new column after %v", saleColumns, released)
	}
	for _, amount := range csvAmounts {
		if saleColumns[amount.CSVColumn-1] != amount.Name {
			t.Errorf("%s shares its CSVColumn; give the new amount %d", amount.Name, len(saleColumns))
		}
	}
}

package books

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"fancash-kiosk/internal/base/spelling"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/core/sale"
)

// maxNames is the most lanes, and the most stands, that one request may name.
const maxNames = 500

// ParseNames reads the parameters lane and stand, each of which may be repeated.
func ParseNames(params url.Values) (lanes, stands []string, err error) {
	lanes, err = parseNames("lane", params["lane"])
	if err != nil {
		return nil, nil, err
	}
	stands, err = parseNames("stand", params["stand"])
	return lanes, stands, err
}

func parseNames(parameter string, given []string) (names []string, err error) {
	if len(given) > maxNames {
		return nil, badSelection("Give %s at most %d times.", parameter, maxNames)
	}
	for _, name := range given {
		if sale.CheckText(parameter, name, sale.MaxNameLength) != nil {
			return nil, badSelection("%s must be UTF-8 text of up to %d characters.", parameter, sale.MaxNameLength)
		}
		if name := strings.TrimSpace(name); name != "" {
			names = append(names, name)
		}
	}
	return names, nil
}

// Names are those of a venue's lanes, and of all stands that it has or had.
type Names struct{ Lanes, Stands []string }

// Namer is implemented by a [Source] of many lanes.
type Namer interface {
	Names(ctx context.Context) (Names, error)
}

// Resolve replaces the names that a person gave with the venue's own spellings. It refuses a name that is unknown.
func (known Names) Resolve(sel Selection) (_ Selection, err error) {
	sel.Lanes, err = resolve(sel.Lanes, known.Lanes, NoSuchLane)
	if err != nil {
		return sel, err
	}
	sel.Stands, err = resolve(sel.Stands, known.Stands, noSuchStand)
	return sel, err
}

func resolve(given, known []string, refuse func(name string, known []string) error) (found []string, err error) {
	spellings := map[string][]string{}
	for _, name := range known {
		key := daybook.NameKey(name)
		spellings[key] = append(spellings[key], name)
	}
	for _, name := range given {
		same := spellings[daybook.NameKey(name)]
		if len(same) == 0 {
			return nil, refuse(name, known)
		}
		found = append(found, same...)
	}
	slices.Sort(found)
	return slices.Compact(found), nil
}

// NoSuchLane refuses a name that none of the known lanes has.
func NoSuchLane(name string, known []string) error {
	return sale.Saying(sale.ReasonNoSuchLane, "No lane named %.200q has joined. %sfancash-hub lanes lists them.", name, suggest(name, known))
}

func noSuchStand(name string, known []string) error {
	if len(known) == 0 {
		return sale.Saying(sale.ReasonNoSuchStand, "There is no stand named %.200q, nor any other. Put a lane in one with fancash-hub assign.", name)
	}
	return sale.Saying(sale.ReasonNoSuchStand, "There is no stand named %.200q. %sfancash-hub lanes lists them.", name, suggest(name, known))
}

// suggest returns a sentence with the nearest of the known names, or nothing if there are none.
func suggest(name string, known []string) string {
	if len(known) == 0 {
		return ""
	}
	typed, costs := daybook.NameKey(name), map[string]float64{}
	for _, other := range known {
		key := daybook.NameKey(other)
		costs[other] = float64(spelling.Distance(typed, key))
		if strings.Contains(key, typed) { // part of a long name is nearer to that name than to a short one
			costs[other] /= float64(len(key))
		}
	}
	nearest := slices.MinFunc(known, func(a, b string) int { return cmp.Or(cmp.Compare(costs[a], costs[b]), CompareNames(a, b)) })
	return fmt.Sprintf("The nearest name is %q. ", nearest)
}

// CompareNames orders lanes or stands. It puts 9 before 10, and "gate 9" before "gate 10".
func CompareNames(a, b string) int {
	stem := func(name string) string { return strings.TrimRight(name, "0123456789") }
	return cmp.Or(cmp.Compare(stem(a), stem(b)), len(a)-len(b), cmp.Compare(a, b))
}

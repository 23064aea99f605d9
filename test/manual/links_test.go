// Package manual checks the manual: each link and anchor, and each command that a guide shows with its output.
package manual

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	kt "fancash-kiosk/internal/testkit/kiosktest"
)

const root = "../.."

func pages(t *testing.T) (all []string) {
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/guides/*.md"} {
		found, err := filepath.Glob(filepath.Join(root, pattern))
		kt.Must(t, err)
		all = append(all, found...)
	}
	return all
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	kt.Must(t, err)
	return string(text)
}

var (
	fencedCode  = regexp.MustCompile("(?s)```.*?```")
	link        = regexp.MustCompile(`\]\(([^)]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
	pageInCode  = regexp.MustCompile(`docs/[a-z/.-]+\.md`)
)

// anchors are a page's headings, as GitHub spells them in a link.
func anchors(page string) (all []string) {
	for _, match := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
		all = append(all, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return all
}

func TestEveryLinkAndAnchorLeadsSomewhereAndEveryPageAndPictureIsLinked(t *testing.T) {
	linked := map[string]bool{filepath.Join(root, "README.md"): true}
	for _, page := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(fencedCode.ReplaceAllString(read(t, page), ""), -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			if strings.HasPrefix(file, "https://") {
				continue // tests talk only to loopback
			}
			target := filepath.Join(filepath.Dir(page), cmp.Or(file, filepath.Base(page)))
			linked[target] = true
			text, err := os.ReadFile(target)
			if err != nil || (anchor != "" && !slices.Contains(anchors(string(text)), anchor)) {
				t.Errorf("%s links to %s, which does not exist", page, match[1])
			}
		}
	}
	pictures, err := filepath.Glob(filepath.Join(root, "docs/images/*"))
	kt.Must(t, err)
	for _, file := range append(pages(t), pictures...) {
		if !linked[file] {
			t.Errorf("nothing links to %s", file)
		}
	}
}

func TestEveryPageThatTheCodeNamesExists(t *testing.T) {
	for _, folder := range []string{"cmd", "config", "internal", "redeem", "scanner", "store", "systemd"} {
		kt.Must(t, filepath.WalkDir(filepath.Join(root, folder), func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.Contains(path, "testdata") {
				return err
			}
			for _, page := range pageInCode.FindAllString(read(t, path), -1) {
				if _, err := os.Stat(filepath.Join(root, page)); err != nil {
					t.Errorf("%s names %s, which does not exist", path, page)
				}
			}
			return nil
		}))
	}
}

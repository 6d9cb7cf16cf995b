package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// manualPages returns the paths of the README and of every page of the manual.
func manualPages() []string {
	pages, _ := filepath.Glob("docs/*.md")
	return append(pages, "README.md")
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	link, heading, dropped := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`), regexp.MustCompile(`(?m)^#+ (.*)`), regexp.MustCompile(`[^\pL\pN -]`)
	for _, page := range manualPages() {
		for _, to := range link.FindAllStringSubmatch(readFile(t, page), -1) {
			target := readFile(t, filepath.Join(filepath.Dir(page), cmp.Or(to[1], filepath.Base(page))))
			if to[2] != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(target, -1), func(h []string) bool {
				return strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == to[2]
			}) {
				t.Errorf("%s links to %s#%s, which is no heading", page, to[1], to[2])
			}
		}
	}
}

func TestThePicturesAreSmallAndAllShown(t *testing.T) {
	t.Parallel()
	const mostBytes = 3_000_000 // every clone carries them
	var manual strings.Builder
	for _, page := range manualPages() {
		manual.WriteString(readFile(t, page))
	}
	pictures, _ := filepath.Glob("docs/pictures/*")
	var total int64
	for _, picture := range pictures {
		info, err := os.Stat(picture)
		if err != nil {
			t.Fatal(err)
		}
		total += info.Size()
		if !strings.Contains(manual.String(), "pictures/"+info.Name()+")") {
			t.Errorf("no page shows %s", picture)
		}
	}
	if total == 0 || total > mostBytes {
		t.Errorf("the pictures take %d bytes", total)
	}
}

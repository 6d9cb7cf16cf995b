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

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	link, heading, dropped := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`), regexp.MustCompile(`(?m)^#+ (.*)`), regexp.MustCompile(`[^\pL\pN -]`)
	read := func(path string) string {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Error(err)
		}
		return string(content)
	}
	pages, _ := filepath.Glob("docs/*.md")
	for _, page := range append(pages, "README.md") {
		for _, to := range link.FindAllStringSubmatch(read(page), -1) {
			target := read(filepath.Join(filepath.Dir(page), cmp.Or(to[1], filepath.Base(page))))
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
	pages, _ := filepath.Glob("docs/*.md")
	var manual strings.Builder
	for _, page := range append(pages, "README.md") {
		content, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		manual.Write(content)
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

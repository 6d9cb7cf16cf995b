package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/xuri/excelize/v2"

	"conewalk/energy"
)

func TestConfigFlagsRecreateASheet(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "book.xlsx")
	// The first sheet, which is read by default, holds a matrix too.
	for sheet, rows := range map[string][][]float64{"Sheet1": {{1, 0}, {0, 1}}, "Q 1": {{5, 2}, {2, 5}}, "--far": {{0, 2}, {2, 0}}} {
		if _, err := book.NewSheet(sheet); err != nil {
			t.Fatal(err)
		}
		for i, row := range rows {
			if err := book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	for _, words := range [][]string{
		{"--target", path, "--sheet", "Q 1"}, {"--target", path, "--sheet", "Q 1", "--complete"}, {"--distances", path, "--sheet", "--far"},
	} {
		want, flags := savedConfig(t, parsed(t, words))
		twin := parsed(t, flags)
		if got, _ := savedConfig(t, twin); !reflect.DeepEqual(got, want) || energy.TraitsOf(twin.Energy).Data.At(0, 1) != 2 {
			t.Errorf("%q gives the flags %q, and those give %v", words, flags, got)
		}
	}
}

func TestConfigFlagsRecreateAMissingCode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "miles.csv")
	if err := os.WriteFile(path, []byte("0,5,-1\n5,0,3\n-1,3,0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	want, flags := savedConfig(t, parsed(t, []string{"--distances", path, "--missing", "-1"}))
	twin := parsed(t, flags)
	if got, _ := savedConfig(t, twin); !reflect.DeepEqual(got, want) || !math.IsNaN(energy.TraitsOf(twin.Energy).Data.At(0, 2)) {
		t.Errorf("the flags %q give %v", flags, got)
	}
}

package matfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/gonum/mat"
)

func TestWorkbook(t *testing.T) {
	book := excelize.NewFile()
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 1})
	for _, sheet := range []string{"Cov", "Other", "Formulas"} {
		_, sheetErr := book.NewSheet(sheet)
		err = errors.Join(err, sheetErr)
	}
	err = errors.Join(err,
		book.SetCellStr("Sheet1", "A1", "Read me first"),
		book.SetCellStr("Cov", "A1", "Table 1"),
		book.SetSheetRow("Cov", "C3", &[]string{"a", "b", "c"}),
		book.SetSheetCol("Cov", "B4", &[]string{"a", "b", "c"}),
		book.SetSheetRow("Cov", "C4", &[]float64{4, -1.5, 0}),
		book.SetSheetRow("Cov", "D5", &[]float64{2000, 0.25}),
		book.SetSheetRow("Cov", "E6", &[]float64{3}),
		book.SetCellStyle("Cov", "C4", "E6", rounded),
		book.SetSheetRow("Other", "A1", &[]float64{2, 1}),
		book.SetSheetRow("Other", "A2", &[]float64{1, 7}),
		book.SetSheetRow("Formulas", "A1", &[]float64{2}),
		book.SetCellFormula("Formulas", "B1", "A2"),
		book.SetSheetRow("Formulas", "A2", &[]float64{1, 7}),
	)
	file, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	m, err := parse(file.Bytes(), Options{})
	if err != nil || !mat.Equal(m.Values, sample) || !slices.Equal(m.Labels, []string{"a", "b", "c"}) || len(m.Notes) != 1 || !strings.Contains(m.Notes[0], `"Other"`) {
		t.Errorf("got %+v, error %v", m, err)
	}
	if m, err := parse(file.Bytes(), Options{Sheet: "other"}); err != nil || m.Values.At(1, 1) != 7 || m.Notes != nil {
		t.Errorf("got %+v, error %v", m, err)
	}
	for sheet, want := range map[string]string{"Covariance": `one of "Sheet1", "Cov"`, "Sheet1": "no numbers", "Formulas": "B1 has a formula"} {
		if _, err := parse(file.Bytes(), Options{Sheet: sheet}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", sheet, err, want)
		}
	}
	if _, err := parse([]byte("1"), Options{Sheet: "Cov"}); err == nil || !strings.Contains(err.Error(), "leave out --sheet") {
		t.Errorf("a sheet of text: got %v", err)
	}
}

func TestArchivesAreRefusedBeforeTheyAreUnpacked(t *testing.T) {
	for _, c := range []struct {
		part string
		size uint64
		want string
	}{
		{"xl/worksheets/sheet1.xml", MaxBytes + 1, "128 MB"},
		{"xl/sharedStrings.xml", maxSharedPart + 1, "8 MB"},
		{"arr_0.npy", 0, "numpy.save"},
	} {
		var file bytes.Buffer
		archive := zip.NewWriter(&file)
		if _, err := archive.CreateRaw(&zip.FileHeader{Name: c.part, UncompressedSize64: c.size}); errors.Join(err, archive.Close()) != nil {
			t.Fatal(err)
		}
		if _, err := parse(file.Bytes(), Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.part, err, c.want)
		}
	}
}

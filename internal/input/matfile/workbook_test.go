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

// rewritten returns a workbook whose first sheet has these rows, in XML. Style 1 is a date and 2 a time.
func rewritten(t *testing.T, rows string) []byte {
	t.Helper()
	book := excelize.NewFile()
	_, dateErr := book.NewStyle(&excelize.Style{CustomNumFmt: new("dd/mm/yyyy")})
	_, timeErr := book.NewStyle(&excelize.Style{CustomNumFmt: new(`[Red]h:mm "days"`)})
	saved, err := book.WriteToBuffer()
	if err = errors.Join(err, dateErr, timeErr); err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	from, err := zip.NewReader(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	to := zip.NewWriter(&file)
	for _, part := range from.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			err = errors.Join(err, to.Copy(part))
		}
	}
	sheet, createErr := to.Create("xl/worksheets/sheet1.xml")
	_, writeErr := sheet.Write([]byte("<worksheet><sheetData>" + rows))
	if err = errors.Join(err, createErr, writeErr, to.Close()); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestCellsThatAreNoEntries(t *testing.T) {
	const top, end = `<row><c><v>0</v></c></row><row><c><v>5</v></c><c><v>0</v></c></row>`, `<c><v>3</v></c><c><v>0</v></c></row></sheetData></worksheet>`
	for last, want := range map[string]string{
		`<row><c><v>7</v></c>` + end:                                "",
		`<row><c s="2"><v>7</v></c>` + end:                          "",
		`<row><c r="A3"><f t="shared" si="0"/><v>7</v></c>` + end:   "",
		`<row><c t="inlineStr"><is><r><t>7</t></r></is></c>` + end:  "",
		`<row><c s="1"><v>45789</v></c>` + end:                      "2025-05-12",
		`<row><c r="A3"><f t="shared" si="0"/></c>` + end:           "A3 has a formula",
		`<row><c r="A3"><f t="shared" si="0"></f><v></v></c>` + end: "A3 has a formula",
		`<row><c t="e"><f>1/0</f><v>#DIV/0!</v></c>` + end:          "#DIV/0!",
		`<row><c t="s"><v>99</v></c>` + end:                         "damaged",
		`<row><c><v>7</c>` + end:                                    "damaged",
		`<row r`:                                                    "cut short",
		``:                                                          "cut short",
	} {
		m, err := parse(rewritten(t, top+last), Options{Kind: Distances})
		if want == "" && (err != nil || m.Values.At(0, 2) != 7) || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %v and the error %v, want %q", last, m.Values, err, want)
		}
	}
}

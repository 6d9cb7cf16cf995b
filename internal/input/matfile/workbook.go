package matfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	zipMagic = "PK\x03\x04"
	// maxSharedPart bounds the strings and the styles, which unlike a sheet are
	// decoded whole and grow many times over.
	maxSharedPart = 8 << 20
	// sheetCells stands for the delimiter in a page that was never text.
	sheetCells = 0
)

var (
	errBadWorkbook = errors.New("the workbook is damaged: save it again, or save the sheet as CSV")
	// uncomputed matches a formula with no stored value, as libraries write them.
	uncomputed = regexp.MustCompile(`<c r="([A-Z]+\d+)"(?:[^>]*><f[^<]*</f>|(?: s="\d+"| t="n")*><f[^<]*</f>(?:<v ?/>|<v></v>))</c>`)
)

// readWorkbook reads the stored values of one sheet, not the rounded ones that it displays.
func readWorkbook(data []byte, o Options) (t *table, err error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	defer func() { // the library trusts the indices within a file
		if recover() != nil {
			t, err = nil, errBadWorkbook
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return nil, errBadWorkbook
	}
	defer func() { _ = book.Close() }() // it was only read
	sheets := book.GetSheetList()
	name, p, err := chooseSheet(book, sheets, o)
	if name == "" {
		return nil, err
	}
	if err == nil {
		err = checkFormulas(book, name)
	}
	if err == nil {
		t, err = p.read()
	}
	others := sheetList(slices.DeleteFunc(sheets, func(s string) bool { return s == name }))
	unasked := o.Sheet == "" && others != ""
	switch {
	case err != nil && unasked:
		return nil, fmt.Errorf("sheet %s: %w; or to read another sheet, %s: %s", quoted(name), err, o.Kind.howToChooseSheet(), others)
	case err != nil:
		return nil, fmt.Errorf("sheet %s: %w", quoted(name), err)
	case unasked:
		t.note("read the sheet %s; to read another, %s: %s", quoted(name), o.Kind.howToChooseSheet(), others)
	}
	t.layout = append(t.layout, "sheet "+quoted(name))
	return t, nil
}

func (k Kind) howToChooseSheet() string {
	if k == anyShape {
		return "move that sheet to the front"
	}
	return "give --sheet its name"
}

func sheetList(names []string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = fmt.Sprintf("%.31q", name) // whole, up to Excel's limit
	}
	return listed(list, 8)
}

// checkArchive refuses other archives, and a workbook that unpacks to too much.
// The zip package holds each part to the size that it declares.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return errBadWorkbook
	}
	var total uint64
	isWorkbook := false
	for _, part := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		isWorkbook = isWorkbook || path.Base(name) == "workbook.xml"
		total += min(part.UncompressedSize64, MaxBytes+1)
		if total > MaxBytes {
			return fmt.Errorf("the archive unpacks to more than the limit of %d MB: save the sheet as CSV", MaxBytes>>20)
		}
		decodedWhole := !strings.HasPrefix(name, "xl/") || slices.Contains([]string{"xl", "xl/_rels", "xl/theme"}, path.Dir(name))
		if decodedWhole && part.UncompressedSize64 > maxSharedPart {
			return fmt.Errorf("the workbook's %s unpacks to more than the limit of %d MB: save the sheet as CSV", quoted(part.Name), maxSharedPart>>20)
		}
	}
	if !isWorkbook {
		return errors.New("the file is an archive but no .xlsx workbook: save the sheet as .xlsx or CSV, or the array with numpy.save")
	}
	return nil
}

// chooseSheet returns the sheet that was asked for, or the first visible one with rows of numbers.
func chooseSheet(book *excelize.File, sheets []string, o Options) (string, *page, error) {
	wanted := o.Sheet
	for _, name := range sheets {
		if visible, _ := book.GetSheetVisible(name); wanted == "" && !visible || wanted != "" && !strings.EqualFold(name, wanted) {
			continue
		}
		p, err := sheetPage(book, name, o)
		if err != nil || wanted != "" || len(sheets) == 1 || slices.ContainsFunc(p.lines, func(l line) bool { return l.isRow && l.numbers > 1 }) {
			return name, p, err
		}
	}
	if wanted != "" {
		return "", nil, fmt.Errorf("there is no sheet %s: give --sheet one of %s", quoted(wanted), sheetList(sheets))
	}
	return "", nil, fmt.Errorf("no visible sheet has rows of numbers: put the matrix in one of %s, and unhide it", sheetList(sheets))
}

func sheetPage(book *excelize.File, name string, o Options) (*page, error) {
	p := &page{Options: o, delimiter: sheetCells}
	rows, err := book.Rows(name)
	if _, isChart := errors.AsType[excelize.ErrSheetNotExist](err); isChart {
		return p, nil
	} else if err != nil {
		return nil, errBadWorkbook
	}
	for number := 1; rows.Next(); number++ {
		fields, err := rows.Columns()
		switch {
		case err != nil:
			return nil, errBadWorkbook
		case len(fields) > maxLineCells:
			return nil, errTooWide
		}
		for i, field := range fields {
			fields[i] = plainer.Replace(field)
		}
		if text := strings.Join(fields, "\t"); !isRule(text) {
			if err := p.add(line{number: number, text: text, cells: newCells(fields)}); err != nil {
				return nil, err
			}
		}
	}
	if rows.Close() != nil {
		return nil, errBadWorkbook
	}
	return p, nil
}

// checkFormulas refuses a formula that was never computed, which would pass for an empty cell.
func checkFormulas(book *excelize.File, sheet string) error {
	var suspects []string
	for _, part := range book.Pkg.Range {
		if content, ok := part.([]byte); ok && bytes.Contains(content, []byte("</f>")) {
			if m := uncomputed.FindSubmatch(content); m != nil {
				suspects = append(suspects, string(m[1]))
			}
		}
	}
	for _, name := range suspects {
		formula, _ := book.GetCellFormula(sheet, name)
		if value, _ := book.GetCellValue(sheet, name); formula != "" && value == "" {
			return fmt.Errorf("cell %s has a formula but no stored value: open the workbook in a spreadsheet and save it", name)
		}
	}
	return nil
}

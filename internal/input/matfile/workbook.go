package matfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	zipMagic = "PK\x03\x04"
	// maxSharedPart bounds the strings and the styles, which unlike a sheet are
	// decoded whole and grow many times over.
	maxSharedPart = 8 << 20
)

var errBadWorkbook = errors.New("the workbook is damaged or cut short: save it again, or save the sheet as CSV")

// readWorkbook reads the sheet that was asked for, or the first visible one with rows of numbers.
func readWorkbook(data []byte, o Options) (t *table, err error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	defer func() { // the indices within a file are taken on trust
		if recover() != nil {
			t, err = nil, errBadWorkbook
		}
	}()
	book := workbook{isDate: map[int]bool{}}
	if book.File, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes}); err != nil {
		return nil, errBadWorkbook
	}
	defer func() { _ = book.Close() }() // it was only read
	if err := book.part("xl/sharedStrings.xml").Decode(&book.texts); err != nil && !errors.Is(err, io.EOF) {
		return nil, errBadWorkbook
	}
	sheets := book.GetSheetList()
	for i, name := range sheets {
		if visible, _ := book.GetSheetVisible(name); o.Sheet == "" && !visible || o.Sheet != "" && !strings.EqualFold(name, o.Sheet) {
			continue
		}
		p, err := book.page(i, o)
		if err == nil && o.Sheet == "" && len(sheets) > 1 && !slices.ContainsFunc(p.rows(true), func(l *line) bool { return l.numbers > 1 || !l.mayBeCaption() || len(l.cells) > 2 }) {
			continue
		} else if err == nil {
			t, err = p.read()
		}
		others := ""
		if o.Sheet == "" && len(sheets) > 1 {
			others = "to read another (" + sheetList(slices.Delete(sheets, i, i+1)) + "), " + remedies[o.Kind].otherSheet
		}
		if err != nil {
			return nil, fmt.Errorf("sheet %s: %w%s", quoted(name), err, strings.TrimSuffix("; "+others, "; "))
		} else if others != "" {
			t.note("read the sheet %s; %s", quoted(name), others)
		}
		t.describe(true, "sheet "+quoted(name))
		return t, nil
	}
	if o.Sheet != "" {
		return nil, fmt.Errorf("there is no sheet %s: give --sheet one of %s", quoted(o.Sheet), sheetList(sheets))
	}
	return nil, fmt.Errorf("no visible sheet has rows of numbers: put the matrix in one of %s, and unhide it", sheetList(sheets))
}

// sheetList quotes the names whole, up to Excel's limit.
func sheetList(names []string) string {
	return listed(mapped(names, func(name string) string { return fmt.Sprintf("%.31q", name) }), 8)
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

package matfile

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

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
	err = cmp.Or(book.part("workbook.xml.rels").Decode(&book.links), book.part("sharedStrings.xml").Decode(&book.texts))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, errBadWorkbook
	}
	sheets := book.GetSheetList()
	choosing := o.Sheet == "" && len(sheets) > 1
	for i, name := range sheets {
		if visible, _ := book.GetSheetVisible(name); o.Sheet == "" && !visible || o.Sheet != "" && !strings.EqualFold(name, o.Sheet) {
			continue
		}
		p, err := book.page(i, o)
		if err == nil && choosing && !slices.ContainsFunc(p.rows(true), func(l *line) bool { return l.numbers > 1 || o.Kind == anyShape }) && p.findPairs() == nil {
			continue
		} else if err == nil {
			t, err = p.read()
		}
		others := ""
		if choosing {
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
		return errors.New("the file is a zip archive, but not an .xlsx workbook: save the sheet as .xlsx or CSV, or the array with numpy.save")
	}
	return nil
}

// dateFormat matches a number format with a day, a month's name or a year, outside quotes and brackets.
var dateFormat = regexp.MustCompile(`(?i)^(?:[^"\[\\]|"[^"]*"|\[[^\]]*\]|\\.)*(?:d|y|mmm)`)

// A workbook decodes the cells of its sheets itself, because the library's rows hide
// damaged XML, formulas that were never computed, and numbers that stand for dates.
type workbook struct {
	*excelize.File
	texts struct {
		Shared []richText `xml:"si"`
	}
	links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:",attr"`
		}
	}
	isDate map[int]bool // by style
}

type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (r richText) String() string { return r.Plain + strings.Join(r.Runs, "") }

type sheetCell struct {
	Name    string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Style   int       `xml:"s,attr"`
	Formula *struct{} `xml:"f"`
	Value   *string   `xml:"v"`
	Inline  richText  `xml:"is"`
}

// part returns a decoder of the XML file with that name, which is empty if there is none.
func (w *workbook) part(name string) *xml.Decoder {
	var content []byte
	for key, value := range w.Pkg.Range {
		if key, _ := key.(string); strings.HasSuffix("/"+strings.ToLower(key), "/"+strings.ToLower(strings.TrimLeft(name, "./"))) {
			content, _ = value.([]byte)
		}
	}
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = w.CharsetReader
	return decoder
}

// page reads the stored values of a sheet, not the rounded ones that it displays.
func (w *workbook) page(index int, o Options) (*page, error) {
	p, decoder := &page{Options: o, title: w.GetSheetName(index)}, xml.NewDecoder(strings.NewReader(""))
	for _, link := range w.links.Relationship {
		if link.ID == w.WorkBook.Sheets.Sheet[index].ID {
			decoder = w.part(path.Clean(strings.ReplaceAll(link.Target, `\`, "/")))
		}
	}
	var fields []string
	for number := 1; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return p, nil
		} else if err != nil {
			return nil, errBadWorkbook
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "c" {
			var c sheetCell
			if decoder.DecodeElement(&c, &start) != nil {
				return nil, errBadWorkbook
			}
			column := len(fields) + 1
			if x, y, err := excelize.CellNameToCoordinates(c.Name); err == nil && x >= column {
				column, number = x, y
			}
			text, err := w.text(c)
			if err != nil || column > maxLineCells && text != "" {
				return nil, cmp.Or(err, errTooLarge)
			} else if column <= maxLineCells {
				fields = append(append(fields, make([]string, column-1-len(fields))...), plainer.Replace(text))
			}
		} else if end, ok := token.(xml.EndElement); ok && end.Name.Local == "row" {
			if text := strings.Join(fields, "\t"); !isRule(text) {
				if err := p.add(line{number: number, text: text, cells: trimEnd(mapped(fields, trimmedCell))}); err != nil {
					return nil, err
				}
			}
			fields, number = fields[:0], number+1
		}
	}
}

func (w *workbook) text(c sheetCell) (string, error) {
	switch {
	case c.Type == "inlineStr":
		return c.Inline.String(), nil
	case c.Formula != nil && (c.Value == nil || *c.Value == "" && c.Type != "str"):
		return "", fmt.Errorf("cell %s has a formula but no stored value: open the workbook in a spreadsheet and save it", clipped(c.Name, longestLabel))
	case c.Value == nil:
		return "", nil
	}
	x, err := strconv.ParseFloat(*c.Value, 64)
	if c.Type == "s" && err == nil {
		return w.texts.Shared[int(x)].String(), nil
	} else if date, dateErr := excelize.ExcelDateToTime(x, false); err == nil && dateErr == nil && w.showsDate(c.Style) {
		return date.Format(time.DateOnly), nil // a label, perhaps, but no entry
	}
	return *c.Value, nil
}

// showsDate tells dates from other numbers, including times, which may be distances.
func (w *workbook) showsDate(id int) bool {
	if _, known := w.isDate[id]; !known {
		style, err := w.GetStyle(id)
		w.isDate[id] = err == nil && (style.NumFmt >= 14 && style.NumFmt <= 17 || style.NumFmt == 22 || style.NumFmt >= 27 && style.NumFmt <= 31 ||
			style.CustomNumFmt != nil && dateFormat.MatchString(*style.CustomNumFmt))
	}
	return w.isDate[id]
}

package matfile

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// sheetCells stands for the delimiter in a page that was never text.
const sheetCells = 0

// dateFormat matches a number format with a day, a month's name or a year, outside quotes and brackets.
var dateFormat = regexp.MustCompile(`(?i)^(?:[^"\[\\]|"[^"]*"|\[[^\]]*\]|\\.)*(?:d|y|mmm)`)

// A workbook decodes the cells of its sheets itself, because the library's rows hide
// damaged XML, formulas that were never computed, and numbers that stand for dates.
type workbook struct {
	*excelize.File
	texts struct {
		Shared []richText `xml:"si"`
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

// sheetPart returns a decoder of the sheet with that index.
func (w *workbook) sheetPart(index int) *xml.Decoder {
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:",attr"`
		}
	}
	_ = w.part("workbook.xml.rels").Decode(&links) // without them the sheet is empty
	for _, link := range links.Relationship {
		if link.ID == w.WorkBook.Sheets.Sheet[index].ID {
			return w.part(path.Clean(strings.ReplaceAll(link.Target, `\`, "/")))
		}
	}
	return xml.NewDecoder(strings.NewReader(""))
}

// page reads the stored values of a sheet, not the rounded ones that it displays.
func (w *workbook) page(index int, o Options) (*page, error) {
	p, decoder := &page{Options: o, delimiter: sheetCells}, w.sheetPart(index)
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
			if err != nil {
				return nil, err
			} else if column <= maxLineCells {
				fields = append(append(fields, make([]string, column-1-len(fields))...), plainer.Replace(text))
			} else if text != "" {
				return nil, errTooWide
			}
		} else if end, ok := token.(xml.EndElement); ok && end.Name.Local == "row" {
			if text := strings.TrimRight(strings.Join(fields, "\t"), "\t"); !isRule(text) {
				if err := p.add(line{number: number, text: text, cells: trimEnd(newCells(fields))}); err != nil {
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

package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var plainer = strings.NewReplacer(
	"\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u0085", "\n",
	"\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ",
	"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\x1a", "",
)

// decode returns the text in UTF-8, with plain line ends, spaces and signs.
// Which legacy code page a file uses matters only to its labels, which are dropped.
func decode(data []byte) (string, error) {
	from := encoding.Nop
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe") || starts("\xfe\xff") || len(data) > 1 && data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\x00"):
		from = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(data):
		data, from = bytes.TrimPrefix(data, []byte("\ufeff")), charmap.Windows1252
	}
	decoded, err := from.NewDecoder().Bytes(data)
	if decoded = bytes.TrimRight(decoded, "\x00"); err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return "", errors.New("the file is neither text nor .npy: save the matrix as CSV")
	}
	return plainer.Replace(string(decoded)), nil
}

// prepare drops comments, rules and blank lines, and takes out the common
// factor that MATLAB prints above a matrix: "1.0e+03 *".
func prepare(content string) (rest string, factor float64) {
	var kept strings.Builder
	factor = 1
	for line := range strings.SplitSeq(content, "\n") {
		bare := strings.TrimSpace(line)
		if isComment(bare) || strings.Trim(bare, ",;|-:=+ \t") == "" {
			continue
		}
		if head, starred := strings.CutSuffix(bare, " *"); starred {
			if scale, kind := parseCell(strings.TrimSpace(head), '.'); kind == numeric {
				factor = scale
				continue
			}
		}
		kept.WriteString(line)
		kept.WriteByte('\n')
	}
	return kept.String(), factor
}

func isComment(line string) bool {
	spreadsheetError := strings.HasPrefix(line, "#N/A") || strings.HasPrefix(line, "#DIV/0!")
	return !spreadsheetError && (strings.HasPrefix(line, "#") || strings.HasPrefix(line, "%") || strings.HasPrefix(line, "//"))
}

// quoted returns a cell for a message: short, and with nothing that a terminal obeys.
func quoted(cell string) string { return fmt.Sprintf("%.24q", cell) }

func spelled(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

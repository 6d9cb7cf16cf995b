package matfile

import (
	"bytes"
	"errors"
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
	"\u2010", "-", "\u2011", "-", "\u2012", "-", "│", "|", "┃", "|", "┆", "|", "\f", "",
	"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\x1a", "",
)

// decode returns the text in UTF-8, with plain line ends, spaces and signs.
// A legacy code page is guessed, which matters only to the labels.
func decode(data []byte) (content string, guessed bool, err error) {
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
	if from != encoding.Nop {
		data, err = from.NewDecoder().Bytes(data)
	}
	if data = bytes.TrimRight(data, "\x00"); err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", false, errors.New("the file is neither text, .xlsx nor .npy: save the matrix as CSV")
	}
	return plainer.Replace(string(data)), from == charmap.Windows1252, nil
}

package trait

import (
	"strconv"

	"conewalk/internal/base/text"
)

// RowName returns a row's label, made safe to show and cut to so many characters, or else its number.
func (e Energy) RowName(i, longest int) string {
	if e.Labels == nil || e.Labels[i] == "" {
		return strconv.Itoa(i + 1)
	}
	label := []rune(text.Line(e.Labels[i][:min(len(e.Labels[i]), 8*longest)])) // a label may be very long
	if len(label) > longest {
		label = append(label[:longest-1], '…')
	}
	return string(label)
}

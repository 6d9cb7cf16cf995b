package kit

import (
	"regexp"
	"strings"

	"conewalk/internal/input/setting"
)

var settingFlag = func() *regexp.Regexp {
	var names []string
	for _, s := range setting.All {
		names = append(names, string(s.Name))
	}
	return regexp.MustCompile(`(^|[ (])--(` + strings.Join(names, "|") + `)\b`)
}()

// Respell turns the flags in some advice into what is typed in the explorer, so
// that --beta auto becomes :beta auto. A command for the shell stays as it is.
func Respell(advice string) string {
	own, command, found := strings.Cut(advice, " conewalk ")
	if own = settingFlag.ReplaceAllString(own, "$1:$2"); found {
		return own + " conewalk " + command
	}
	return own
}

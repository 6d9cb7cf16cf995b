package text

import (
	"os/exec"
	"testing"
)

func TestControlCharactersAreReplaced(t *testing.T) {
	if got := Lines("a\x1b[2J\u009b\u202e\xffβ\r\nb"); got != "a?[2J???β?\nb" {
		t.Errorf("got %q", got)
	}
}

func TestQuotedWordsSurviveTheShell(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("needs bash")
	}
	for _, word := range []string{"e=0.1,bw=2e-7", "l^4/4 - l^2", "it's $(x) `y` *", "a\x1b]0;x\a\n'é\xff", "", "~"} {
		out, err := exec.CommandContext(t.Context(), "bash", "-c", "printf %s "+Quote(word)).Output()
		if err != nil || string(out) != word || Line(Quote(word)) != Quote(word) {
			t.Errorf("%q was quoted as %s and came back as %q", word, Quote(word), out)
		}
	}
}

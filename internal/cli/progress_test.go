package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"
)

func TestWorkThatProvesLongSaysSoOnce(t *testing.T) {
	for _, c := range []struct {
		planned, takes float64 // seconds
		want           string
	}{{5, 30, ""}, {5, 300, "over a minute"}, {300, 300, "about 5 min"}} {
		synctest.Test(t, func(t *testing.T) {
			var out strings.Builder
			cmd, began := new(cobra.Command), time.Now()
			cmd.SetErr(&out)
			stop := warnIfLong(cmd, c.planned, func() float64 { return time.Since(began).Seconds() / c.takes }, "advice")
			time.Sleep(20 * time.Second)
			stop()
			if said := out.String(); !strings.Contains(said, c.want) || strings.Count(said, "\n") != min(len(c.want), 1) {
				t.Errorf("%+v: it said %q", c, said)
			}
		})
	}
}

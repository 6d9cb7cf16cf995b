package cli

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"conewalk/internal/base/text"
	"conewalk/internal/input/setting"
)

// addSetupFlags adds a flag for every setting. Their values stay text until
// readSetup, so that the prompt and the flags share one parser.
func addSetupFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(setting.Name(name).Long())
	})
	for _, s := range setting.All {
		name, short := string(s.Name), ""
		if len(name) == 1 {
			short = name
		}
		if s.Name.IsSwitch() {
			flags.Bool(name, false, s.Usage)
			continue
		}
		if s.Name == setting.Data {
			flags.StringArray(name, nil, s.Usage)
			continue
		}
		flags.StringP(name, short, "", s.Usage)
		if !s.Name.IsPath() {
			_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(s.Choices, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
		}
	}
}

// readSetup builds the setup from the flags, and prints any notes on it.
func readSetup(cmd *cobra.Command) (setting.Setup, error) {
	setup, err := buildSetup(cmd, givenValues(cmd))
	printNotes(cmd, setup.Notes)
	return setup, err
}

func givenValues(cmd *cobra.Command) setting.Values {
	values := setting.Values{}
	for _, s := range setting.All {
		flag := cmd.Flags().Lookup(string(s.Name))
		if flag == nil {
			continue
		}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			for _, item := range list.GetSlice() {
				values.Add(s.Name, item)
			}
		} else if flag.Changed {
			values[s.Name] = flag.Value.String()
		}
	}
	return values
}

func buildSetup(cmd *cobra.Command, values setting.Values) (setting.Setup, error) {
	defer explainSlowSetup(cmd)()
	return interruptible(cmd.Context(), func() (setting.Setup, error) { return setting.Build(values) })
}

func printNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", text.Line(note))
	}
}

// interruptible gives up on work that cannot be stopped, such as reading a pipe.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var value, zero T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return zero, context.Canceled
	}
}

// count is a flag for a whole number, which may be spelled 6e6.
type count int64

func (c *count) String() string { return fmt.Sprint(int64(*c)) }
func (c *count) Type() string   { return "count" }

func (c *count) int() int { return int(min(*c, math.MaxInt)) }

func (c *count) Set(value string) error {
	parsed, err := setting.ParseCount("the value", value)
	*c = count(parsed)
	return err
}

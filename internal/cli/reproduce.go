package cli

import (
	"github.com/spf13/cobra"

	"conewalk/internal/base/task"
	"conewalk/internal/input/setting"
	"conewalk/internal/report/export"
	"conewalk/internal/run/study"
)

func newReproduce() *cobra.Command {
	var o output
	var result export.Reproduction
	var seed string
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Run every experiment of the paper",
		Long: `Reproduce runs the eight KS tests, the integration study and the relaxation study
of Yu, Zheng, Lu, Menon and Zhang (arXiv:2309.04072), and prints the paper's
values beside ours.`,
		Example: "  conewalk reproduce\n  conewalk reproduce --quick --out figures",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := setting.Build(setting.Values{setting.Seed: seed})
			if err == nil {
				err = o.reserve(cmd, result.Files())
			}
			if err != nil {
				return err
			}
			share := 1.0
			if result.Quick {
				share = 0.1
			}
			var meter task.Meter
			stop := showProgress(cmd, meter.Share)
			result.Paper, err = study.Reproduce(cmd.Context(), seed, share, &meter)
			stop()
			if err != nil {
				return failed(err)
			}
			result.Partial = cmd.Context().Err() != nil
			return o.deliver(cmd, result, result.Files()...)
		},
	}
	cmd.Flags().BoolVar(&result.Quick, "quick", false, "run a tenth of the steps")
	cmd.Flags().StringVar(&seed, "seed", "1", "the random `SEED` (default 1)")
	cmd.Flags().Lookup("seed").DefValue = ""
	o.addFileFlags(cmd, "the six figures and the summary")
	return cmd
}

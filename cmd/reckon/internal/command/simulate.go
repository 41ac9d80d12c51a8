package command

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
)

func init() { register(newSimulateCommand) }

func newSimulateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "simulate FILE.yaml|BUILTIN",
		Short: "Write a twin experiment's truth and observations to files",
		Long: `Simulate an experiment's twin, or sample its truth file, without assimilating.

The output folder gets truth.nc, observations.csv and an experiment.yaml that reads them back.
Only model and twin are needed. The key output.every thins the truth that is written.`,
		Example: `  reckon simulate l96-weak --out twin
  reckon run twin/experiment.yaml`,
	}
	flags := addExperimentFlags(cmd)
	flags.addOut()
	cmd.Flags().Bool("csv", false, "also write the truth as truth.csv")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := flags.load(args[0])
		if err != nil {
			return err
		}
		options := runner.Options{Dir: flags.folder(args[0]), Progress: progress.New(cmd.ErrOrStderr())}
		simulated, err := runner.Simulate(cmd.Context(), file, options)
		if err != nil {
			return err
		}
		for _, warning := range simulated.Warnings {
			cmd.PrintErrln("warning:", warning)
		}
		return printTable(cmd.OutOrStdout(), [][]string{
			{file.Heading()},
			{"  times", strconv.Itoa(simulated.Times)},
			{"  observations", strconv.Itoa(simulated.Observations)},
			wrote(simulated.Files, options.Dir),
		})
	}
	return cmd
}

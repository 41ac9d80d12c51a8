package command

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/assimilation/mpi"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
)

func init() { register(newRunCommand) }

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run FILE.yaml|BUILTIN",
		Short: "Run an experiment",
		Long: `Run the experiment in a YAML file, or a built-in one from "reckon list".

The output folder gets analysis.nc (the estimated state over time), summary.json (the scores) and
report.html (figures). An earlier result there is replaced only when the new one is complete.
A long run writes restarts: after Ctrl-C or a crash, --resume gives the same result bit for bit.`,
		Example: `  reckon run l96-weak
  reckon run l96-weak --set method.name=enkf --seed 7
  reckon run experiment.yaml --out results --csv`,
	}
	flags := addExperimentFlags(cmd)
	flags.addOut()
	cmd.Flags().Bool("csv", false, "also write the analysis as analysis.csv")
	resume := cmd.Flags().Bool("resume", false, "continue the interrupted run in the output folder")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		ctx, world, err := mpi.Start(cmd.Context())
		if err != nil {
			return config.Input(err)
		}
		defer func() { err = world.Close(err) }()
		file, err := flags.load(args[0])
		if err != nil {
			return err
		}
		options := runner.Options{Dir: flags.folder(args[0]), Resume: *resume, Progress: progress.New(cmd.ErrOrStderr()), Ranks: world.Size()}
		if world.Rank() > 0 {
			return runner.Assist(ctx, file, options)
		}
		summary, files, err := runner.Run(ctx, file, options)
		if err != nil {
			return err
		}
		for _, warning := range summary.Warnings {
			cmd.PrintErrln("warning:", warning)
		}
		rows := [][]string{{file.Heading()}}
		for _, row := range summary.Table() {
			rows = append(rows, []string{"  " + row[0], row[1]})
		}
		return printTable(cmd.OutOrStdout(), append(rows, wrote(files, options.Dir)))
	}
	return cmd
}

// wrote is the last row of a command's table.
func wrote(files []string, dir string) []string {
	return []string{fmt.Sprintf("Wrote %s in %s", strings.Join(files, ", "), dir)}
}

// printTable aligns the cells of consecutive rows.
func printTable(out io.Writer, rows [][]string) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		if _, err := fmt.Fprintln(table, strings.Join(row, "\t")); err != nil {
			return err
		}
	}
	return table.Flush()
}

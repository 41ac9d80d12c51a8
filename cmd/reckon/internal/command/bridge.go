package command

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/bridge"
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
)

func init() { register(newBridgeCommand) }

func newBridgeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bridge",
		Short: "Inspect and verify JAX functions exported as StableHLO",
		Long: `A JAX function that is exported as StableHLO text can be an experiment's model, observation operator or decoder:

  model: {name: stablehlo, file: step.mlir, dt: 0.1}

These commands show whether a file can be imported, and whether it then gives JAX's numbers.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newBridgeInspectCommand(), newBridgeCheckCommand())
	return cmd
}

func newBridgeInspectCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "inspect FILE",
		Short: "List the signature, the ops, and everything that is unsupported",
		Long: `List the arguments, results and ops of a StableHLO file, and everything in it that cannot be imported.

Exit status: 0 it can be imported, 2 it is unsupported or malformed.`,
		Example: "  reckon bridge inspect step.mlir",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			summary, err := bridge.Inspect(args[0])
			if err != nil {
				return config.Input(err)
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			if _, err := fmt.Fprint(table, describeExport(summary)); err != nil {
				return err
			}
			if err := table.Flush(); err != nil || len(summary.Problems) == 0 {
				return err
			}
			return config.Input(fmt.Errorf("%s cannot be imported", args[0]))
		},
	}
}

func describeExport(s bridge.Description) string {
	var lines []string
	for _, a := range s.Arguments {
		lines = append(lines, "argument\t"+a.Name+"\t"+a.Type)
	}
	for _, a := range s.Results {
		lines = append(lines, "result\t"+a.Name+"\t"+a.Type)
	}
	lines = append(lines, "")
	for _, name := range slices.Sorted(maps.Keys(s.Ops)) {
		lines = append(lines, fmt.Sprintf("%s\t%d", name, s.Ops[name]))
	}
	lines = append(lines, "")
	for _, problem := range s.Problems {
		lines = append(lines, problem.Error())
	}
	if len(s.Problems) == 0 {
		lines = append(lines, "It can be imported.")
	}
	return strings.Join(lines, "\n") + "\n"
}

func newBridgeCheckCommand() *cobra.Command {
	var options bridge.CheckOptions
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Verify an import against JAX's results",
		Long: `Import a StableHLO file, run it and compare the results.

A main function with arguments is compared, in value and gradient, with the samples that
bridge/python/reckon_export.py wrote beside it. One without is run, and its check.expect_* calls
are judged. Floats may differ by a relative 1e-10 in float64 and 1e-4 in float32.

Exit status: 0 right, 1 a wrong value, 2 unsupported or malformed.`,
		Example: "  reckon bridge check step.mlir",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			verdict, err := bridge.Check(args[0], options)
			if err != nil {
				return config.Input(err)
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, d := range verdict.Differences {
				_, _ = fmt.Fprintf(table, "%s\trelative error %.1e\tallowed %g\n", d.Name, d.Error, d.Tolerance) // Flush reports a failure
			}
			if verdict.Compared == 0 {
				_, _ = fmt.Fprintf(table, "%s: it runs, but has no check.expect_* call to judge\n", args[0])
			} else {
				_, _ = fmt.Fprintf(table, "%s: %d of %d checks pass\n", args[0], verdict.Compared-len(verdict.Wrong), verdict.Compared)
			}
			return errors.Join(append(verdict.Wrong, table.Flush())...)
		},
	}
	cmd.Flags().StringVar(&options.Samples, "samples", "", "the samples `file` (default: for step.mlir, step.samples.json)")
	return cmd
}

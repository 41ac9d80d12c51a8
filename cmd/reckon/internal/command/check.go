package command

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/assimilation"
	"github.com/reckon-da/reckon/cmd/reckon/internal/experiment"
	"github.com/reckon-da/reckon/cmd/reckon/internal/progress"
	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
	"github.com/reckon-da/reckon/graph"
	"github.com/reckon-da/reckon/simulators"
)

func init() { register(newCheckCommand) }

// gradientTolerance allows for finite differences across the kinks of flux limiters and robust likelihoods.
const gradientTolerance = 1e-4

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE.yaml|BUILTIN",
		Short: "Validate an experiment and test its gradients",
		Long: `Read an experiment and its data, see that the method accepts the problem, and test the derivatives:
the model's Taylor test and adjoint identity, and a variational method's gradient against finite
differences. Nothing is written. Exit status: 0 all is well, 1 a test failed, 2 bad input.`,
		Example: "  reckon check l96-strong",
	}
	flags := addExperimentFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		file, err := flags.load(args[0])
		if err != nil {
			return err
		}
		defer runner.UseThreads(file)()
		display := progress.New(cmd.ErrOrStderr())
		defer display.Clear()
		setup, err := file.Build(cmd.Context(), display.Update)
		if err != nil {
			return err
		}
		defer setup.Close()
		if err := runner.Try(cmd.Context(), setup); err != nil {
			return fmt.Errorf("%s: %w", file.Document.Name, setup.DatedError(err))
		}
		tests, err := testDerivatives(cmd.Context(), setup)
		if err != nil {
			return err
		}
		display.Clear()
		return errors.Join(printTable(cmd.OutOrStdout(), checkTable(setup, tests)), tests.Err())
	}
	return cmd
}

func testDerivatives(ctx context.Context, setup *experiment.Setup) (simulators.CheckReport, error) {
	problem := setup.Problem
	problem.Compute.Precision = graph.Float64 // finite differences need the digits
	options := simulators.CheckOptions{Time: problem.Times[0], Seed: setup.Seed, Forcing: problem.Forcing, Compute: problem.Compute}
	// A model's own start suits the tests best: a truth may sit on a kink, as flat profiles do under a flux limiter.
	if setup.Truth != nil && simulators.TraitsOf(problem.Dynamics).Start == nil {
		cursor := setup.Truth.Cursor(ctx)
		defer cursor.Close()
		state, err := cursor.At(problem.Times[0])
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(state, math.IsNaN) {
			options.State = state
		}
	}
	tests, err := simulators.Check(ctx, problem.Dynamics, options)
	variational, ok := setup.Solver.(interface {
		Objective(assimilation.Problem) (*assimilation.Objective, error)
	})
	if err != nil || !ok {
		return tests, err
	}
	objective, err := variational.Objective(problem)
	if err != nil {
		return nil, err
	}
	miss, err := objective.CheckGradient(setup.Seed)
	return append(tests, simulators.CheckResult{
		Name: "gradient of the cost", Passed: miss <= gradientTolerance, Error: miss, Tolerance: gradientTolerance,
		Detail: "it differs from finite differences; a window that is too long for a chaotic model can do that",
	}), err
}

func checkTable(setup *experiment.Setup, tests simulators.CheckReport) [][]string {
	times := setup.Problem.Times
	rows := [][]string{
		{setup.Heading()},
		{"  model", fmt.Sprintf("%s, %d values in %v", setup.Model.Name, setup.Layout.Size(), setup.Layout.Names())},
		{"  times", fmt.Sprintf("%d, from %s to %s", len(times), setup.When(times[0]), setup.When(times[len(times)-1]))},
		{"  observations", fmt.Sprintf("%d at %d times", setup.Problem.Observations.Count(), len(setup.Problem.Observations.Times()))},
		{"  method", setup.Method.Name + " accepts the problem"},
	}
	for _, test := range tests {
		verdict := "passed"
		if !test.Passed {
			verdict = "FAILED"
		}
		rows = append(rows, []string{"  " + test.Name, fmt.Sprintf("%s (error %.2g, tolerance %.2g)", verdict, test.Error, test.Tolerance)})
	}
	return rows
}

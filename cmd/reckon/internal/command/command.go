// Package command is the reckon command line: a file for each subcommand.
package command

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/assimilation"
	_ "github.com/reckon-da/reckon/cmd/reckon/internal/catalog" // fills the registry
	"github.com/reckon-da/reckon/cmd/reckon/internal/config"
	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
)

// Exit statuses.
const (
	statusDone     = 0
	statusFailed   = 1
	statusBadInput = 2
)

var subcommands []func() *cobra.Command

func register(subcommand func() *cobra.Command) { subcommands = append(subcommands, subcommand) }

// Main runs the command with the given arguments and returns its exit status.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	defer config.HoldCopies()()
	started := false
	root := &cobra.Command{
		Use:   program.Name,
		Short: "Differentiable data assimilation",
		Long: `Reckon estimates the state of a dynamical system from a model and noisy observations.

An experiment is a small YAML file that names the model, the observations and the method.
Exit status: 0 done, 1 the computation failed, 2 bad input.`,
		Example: `  reckon run l96-weak                run a built-in experiment
  reckon list                        see the other built-ins
  reckon init experiment.yaml        start an experiment of your own`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, subcommand := range subcommands {
		root.AddCommand(subcommand())
	}
	noteStart(root, &started)
	nameProgram(root)
	root.SetArgs(append([]string{}, args...)) // cobra reads os.Args when given nil
	root.SetOut(stdout)
	root.SetErr(stderr)

	ran, err := root.ExecuteContextC(ctx)
	if err == nil {
		return statusDone
	}
	_, _ = fmt.Fprintln(stderr, program.Name+":", err)
	if !started {
		_, _ = fmt.Fprintf(stderr, "See \"%s --help\".\n", ran.CommandPath())
	}
	if !started || config.IsInput(err) || errors.Is(err, assimilation.ErrInput) {
		return statusBadInput
	}
	return statusFailed
}

func nameProgram(cmd *cobra.Command) {
	cmd.Long, cmd.Example = program.Named(cmd.Long), program.Named(cmd.Example)
	for _, child := range cmd.Commands() {
		nameProgram(child)
	}
}

// noteStart sets started once a command's own code runs. Any error before that is a mistake of usage.
func noteStart(cmd *cobra.Command, started *bool) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			return run(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		noteStart(child, started)
	}
}

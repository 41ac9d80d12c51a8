package command

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/runner"
)

func init() { register(newVersionCommand) }

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "reckon %s (%s, %s/%s)\n", runner.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}

package command

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/reckon-da/reckon/cmd/reckon/internal/program"
)

func init() { register(newVersionCommand) }

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			name := "reckon"
			if program.Name != name {
				name = program.Name + ", built on reckon"
			}
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s %s (%s, %s/%s)\n", name, program.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
